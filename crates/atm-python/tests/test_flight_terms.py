"""A Python function as a cost or a constraint."""

import math

import pytest

import atm_opt
from conftest import FIXTURES


@pytest.mark.parametrize(("dear", "other"), [("EAST", "NORTH"), ("NORTH", "EAST")])
def test_a_cost_decides_which_flight_moves(crossing, dear, other):
    def passengers(flight):
        minutes = abs(flight.shift_min) + flight.extra_time_min
        return int(flight.attributes["seats"]) * max(minutes, 0)

    frame = crossing.assign(seats=(crossing["flight_id"] == dear) * 300)
    result = atm_opt.deconflict(frame, flight_terms=[passengers], iteration_limit=200)
    assert list(result.changes["flight_id"]) == [other]


def test_a_constraint_holds_in_the_plan_and_in_the_checker(crossing):
    def curfew(flight):
        assert flight.points[0][0] == flight.start_s
        return atm_opt.Assessment(excess=(600 - flight.start_s) / 60)

    plan = atm_opt.deconflict(crossing, flight_terms=[curfew], iteration_limit=200).plan
    assert plan["time_s"].min() >= 600
    assert atm_opt.verify(crossing, plan, flight_terms=[curfew]).valid
    early = atm_opt.deconflict(crossing).plan
    verdict = atm_opt.verify(crossing, early, flight_terms={"night": curfew})
    assert not verdict.valid
    assert "night" in verdict.violations[0]


def test_what_a_term_raises_reaches_the_user(crossing):
    with pytest.raises(KeyError, match="seats"):
        atm_opt.deconflict(crossing, flight_terms=[lambda flight: flight.attributes["seats"]])
    with pytest.raises(TypeError, match="flight term fuel gave None"):
        atm_opt.deconflict(crossing, flight_terms={"fuel": lambda flight: None})
    with pytest.raises(atm_opt.InputError, match="fuel"):
        atm_opt.deconflict(crossing, flight_terms={"fuel": lambda flight: math.nan})


def test_a_term_is_never_ignored():
    files = [FIXTURES / f"formats/atm-landing{part}-1.json" for part in ["", "-plan"]]
    with pytest.raises(TypeError, match="only with traffic"):
        atm_opt.verify(*files, flight_terms=[lambda flight: 1])


def test_the_checker_gives_a_term_the_other_columns(crossing):
    def curfew(flight):
        return atm_opt.Assessment(excess=flight.attributes.get("destination") == "LSZH")

    frame = crossing.assign(destination="LSZH")
    plan = atm_opt.deconflict(frame).plan
    assert atm_opt.verify(frame, plan).valid
    assert len(atm_opt.verify(frame, plan, flight_terms=[curfew]).violations) == 2
