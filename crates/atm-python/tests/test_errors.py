"""Errors and warnings speak Python."""

import pickle

import numpy as np
import pandas as pd
import pytest

import atm_opt
from conftest import FIXTURES


def test_a_bad_value_has_its_place_also_after_pickling(day):
    day.loc[2, "latitude"] = 95.2
    with pytest.raises(atm_opt.InputError, match="<traffic>: record 3: latitude 95.2") as raised:
        atm_opt.detect(day)
    error = pickle.loads(pickle.dumps(raised.value))
    assert isinstance(error, ValueError)
    assert (error.kind, error.row, error.field) == ("out_of_range", 3, "latitude")
    assert error.flight == day.loc[2, "flight_id"]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"max_shift_min": -1}, "^max_shift_min: "),
        ({"floor_ft": "high"}, "^invalid value 'high' for 'floor_ft'"),
        ({"method": "best"}, "for 'method' .*repair, hybrid"),
        ({"local_search": "pt"}, "^waypoint_probability and local_search go only with method"),
        ({"window_min": 30}, "sectors"),
        ({"takeoff_error": "normal:60"}, "^give conflict_cost"),
        ({"report": "page.pdf"}, "^report page.pdf"),
    ],
)
def test_messages_name_keywords(crossing, keywords, message):
    with pytest.raises(atm_opt.InputError, match=message) as raised:
        atm_opt.deconflict(crossing, **keywords)
    assert "--" not in str(raised.value)


def test_each_sort_of_error_has_its_type(crossing, day, tmp_path):
    with pytest.raises(OSError, match="no--seed.csv: cannot be opened") as raised:
        atm_opt.detect(tmp_path / "no--seed.csv")
    assert isinstance(raised.value, atm_opt.FileError)
    with pytest.raises(atm_opt.TooLargeError, match="size_limit="):
        atm_opt.detect(crossing, size_limit={"rows": 2})
    with pytest.raises(atm_opt.AmbiguousInputError, match='column="altitude=altitdue"'):
        atm_opt.detect(day.rename(columns={"altitude": "altitdue"}))


def test_a_wrong_call_is_a_type_error(crossing):
    with pytest.raises(TypeError, match="did you mean 'floor_ft'"):
        atm_opt.detect(crossing, floor=10_000)
    with pytest.raises(TypeError, match="traffic must be a path, a data frame or a dict"):
        atm_opt.detect(np.zeros(3))
    with pytest.raises(TypeError, match="needs plan, not None"):
        atm_opt.verify(crossing, None)
    with pytest.raises(TypeError, match="keep_outliers must be True or False"):
        atm_opt.detect(crossing, keep_outliers="no")


def test_what_no_file_could_hold_is_refused(crossing):
    with pytest.raises(atm_opt.InputError, match="no column is named"):
        atm_opt.detect(pd.DataFrame())
    with pytest.raises(atm_opt.InputError, match="<problem>: it holds a set"):
        atm_opt.route({"aircraft": {1}})
    with pytest.raises(atm_opt.InputError, match="<problem>: it is a data frame"):
        atm_opt.route(crossing)
    with pytest.raises(atm_opt.InputError, match="column time_s: 3000-01-01"):
        atm_opt.detect(crossing.assign(time_s=np.full(4, np.datetime64("3000-01-01", "s"))))


def test_a_keyword_of_another_model_is_refused():
    with pytest.raises(atm_opt.InputError, match="^floor_ft does not apply"):
        atm_opt.compare(FIXTURES / "routing/crossing.json", floor_ft=10_000)


def test_a_warning_points_at_the_call_and_nothing_is_printed(crossing, capfd):
    with pytest.warns(atm_opt.AtmWarning, match="^every flight stays below floor_ft") as caught:
        atm_opt.detect(crossing, floor_ft=50_000)
    assert caught[0].filename == __file__
    assert capfd.readouterr() == ("", "")


def test_the_risk_of_a_day_and_its_plan_together_is_refused(crossing):
    plan = atm_opt.deconflict(crossing).plan
    with pytest.raises(atm_opt.InputError, match="give them alone"):
        atm_opt.risk(crossing, plan, takeoff_error="normal:60")
