"""Replanning, event by event."""

import pickle
from datetime import datetime

import pandas as pd
import polars as pl
import pytest

import atm_opt


def test_a_take_off_is_amended_also_after_the_plan_was_stored(crossing):
    live = atm_opt.LivePlan(crossing, notice_s=60, max_shift_min=0)
    assert live.take_off("EAST", 0).amendments.empty
    copies = [pickle.loads(pickle.dumps(live)), atm_opt.LivePlan.from_dict(live.to_dict())]

    answer = live.take_off("NORTH", datetime(1970, 1, 1, 0, 0, 5))
    assert list(answer.amendments["from_s"]) == [65]
    assert set(answer.trajectories["flight_id"]) == set(answer.amendments["flight_id"])
    assert answer.conflicts.empty and live.conflicts().empty
    assert live.now_s == 5
    for copy in copies:
        assert copy.take_off("NORTH", 5).amendments.equals(answer.amendments)

    flown = live.advance(5000).landed
    assert set(flown["flight_id"]) == {"EAST", "NORTH"}
    assert atm_opt.detect(flown).conflict_pairs == 0
    assert live.flights().empty


def test_flights_are_filed_in_the_units_of_the_plan_and_delayed_and_cancelled(crossing):
    frame = crossing.assign(time_s=crossing["time_s"] + 3600, altitude_ft=350)
    east, north = (flight for _, flight in frame.groupby("flight_id"))
    live = atm_opt.LivePlan(east, altitude_unit="flight-levels")
    live.file(north)
    assert set(live.flights()["altitude_ft"]) == {35_000}
    live.delay("NORTH", pd.Timestamp("1970-01-01 03:00+01:00"))
    live.cancel("EAST")
    assert list(live.flights()["time_s"]) == [7200, 8800]


def test_a_wrong_event_or_keyword_is_refused(crossing):
    with pytest.raises(atm_opt.InputError, match="WEST"):
        atm_opt.LivePlan(crossing).cancel("WEST")
    with pytest.raises(TypeError, match="takeoff_error"):
        atm_opt.LivePlan(crossing, takeoff_error="normal:60")


def test_a_restored_plan_reads_in_the_units_given_and_files_all_flights_or_none(crossing):
    frame = crossing.assign(time_s=crossing["time_s"] + 3600, altitude_ft=350)
    east, north = (flight for _, flight in frame.groupby("flight_id"))
    units = {"altitude_unit": "flight-levels"}
    live = atm_opt.LivePlan.from_dict(atm_opt.LivePlan(north, **units).to_dict(), **units)
    with pytest.raises(atm_opt.InputError, match="NORTH"):
        live.file(frame)
    assert set(live.flights()["flight_id"]) == {"NORTH"}
    live.file(east)
    assert set(live.flights()["altitude_ft"]) == {35_000}


def test_empty_answers_have_the_columns_of_full_ones(crossing):
    live = atm_opt.LivePlan(pl.DataFrame(crossing.to_dict("list")), notice_s=60, max_shift_min=0)
    answers = [live.take_off(flight, 0) for flight in ["EAST", "NORTH"]]
    assert [len(answer.amendments) for answer in answers] == [0, 1]
    assert len(pl.concat(answer.amendments for answer in answers)) == 1
    assert "x_nm" in answers[0].conflicts.columns
