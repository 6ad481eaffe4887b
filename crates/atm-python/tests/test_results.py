"""A result in a notebook, in a report and in a pickle."""

import base64
import pickle
import re
from xml.etree import ElementTree

import pytest

import atm_opt

MARKUP = "<script>alert(1)</script>"


def test_a_notebook_shows_the_summary_and_the_figure_with_names_as_text(crossing):
    frame = crossing.replace({"flight_id": {"EAST": MARKUP}})
    result = atm_opt.risk(frame, takeoff_error="normal:60")
    shown = result._repr_html_()
    assert MARKUP in result.summary
    assert "<script" not in shown
    figure = base64.b64decode(re.search('base64,([^"]+)', shown)[1]).decode()
    assert figure == result.figure()
    assert ElementTree.fromstring(figure).tag.endswith("svg")


def test_a_report_that_is_written_later_is_that_of_the_keyword(crossing, tmp_path):
    atm_opt.detect(crossing, report=tmp_path / "now.html")
    result = atm_opt.detect(crossing)
    result.write_report(tmp_path / "later.html")
    result.write_report(tmp_path / "later.svg")
    assert (tmp_path / "later.html").read_text() == (tmp_path / "now.html").read_text()
    assert (tmp_path / "later.svg").read_text() == result.figure()
    with pytest.raises(atm_opt.FileError, match="its folder does not exist"):
        result.write_report(tmp_path / "missing/page.html")


def test_a_pickled_result_is_whole(dated_day):
    result = atm_opt.deconflict(dated_day, floor_ft=10_000, iteration_limit=500)
    changes = result.changes
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.fields, repr(copy)) == (result.fields, result.summary)
    assert copy.changes.equals(changes)
    assert copy.plan.equals(result.plan)
    assert copy.figure().startswith("<svg")


def test_a_problem_can_be_pickled_and_compared():
    result = atm_opt.descent(type="A320", distance_nm=150)
    problem = pickle.loads(pickle.dumps(result.problem))
    assert atm_opt.verify(problem, result.plan).valid


def test_a_result_does_not_replace_its_input(crossing, tmp_path):
    crossing.to_csv(tmp_path / "day.csv", index=False)
    with pytest.raises(atm_opt.InputError, match="would replace an input"):
        atm_opt.detect(tmp_path / "day.csv", out=tmp_path / "day.csv")
