"""Data frames are read as files are, and plans come back in their shape."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import polars as pl
import pytest

import atm_opt
from conftest import FIXTURES

pytestmark = pytest.mark.filterwarnings("ignore::atm_opt.AtmWarning")


def as_polars(frame):
    return pl.read_csv(frame.to_csv(index=False).encode(), try_parse_dates=True)


def with_times(change):
    return lambda frame: frame.assign(timestamp=change(frame["timestamp"]))


SHAPES = {
    "in UTC": lambda frame: frame,
    "without a zone": with_times(lambda times: times.dt.tz_localize(None)),
    "in another zone": with_times(lambda times: times.dt.tz_convert("Asia/Kolkata")),
    "as objects": with_times(lambda times: times.astype(object)),
    "as text": with_times(lambda times: times.astype(str)),
    "indexed": lambda frame: frame.set_index(["flight_id", "timestamp"]),
    "nullable": lambda frame: frame.convert_dtypes(),
    "categorical": lambda frame: frame.astype({"flight_id": "category"}),
    "as bytes": lambda frame: frame.assign(timestamp=frame["timestamp"].map(str).map(str.encode)),
    "with lists": lambda frame: frame.assign(tags=[[1, 2]] * len(frame)),
    "in two parts": lambda frame: [frame[:5000], frame[5000:]],
    "of the traffic toolbox": lambda frame: SimpleNamespace(data=frame),
    "polars": as_polars,
    "lazy polars": lambda frame: as_polars(frame).lazy().with_columns(tags=pl.lit([1, 2])),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_of_frame_gives_the_conflicts_of_the_file(shape, day, dated_day, tmp_path):
    day.to_csv(tmp_path / "day.csv", index=False)
    expected = atm_opt.detect(tmp_path / "day.csv")
    found = atm_opt.detect(SHAPES[shape](dated_day))
    assert expected.conflict_pairs > 0
    assert found.fields == expected.fields
    assert list(found.episodes["start_s"]) == list(expected.episodes["start_s"])


@pytest.mark.parametrize("name", ["ground.csv", "stale-reports.csv", "one-airframe.csv"])
@pytest.mark.parametrize("read", [pd.read_csv, pl.read_csv])
def test_a_frame_is_cleaned_as_its_file_is(name, read):
    path = FIXTURES / "traffic" / name
    expected = atm_opt.detect(path).fields
    assert any([*expected["dropped"].values(), *expected["regrouped"].values()])
    assert atm_opt.detect(read(path)).fields == expected


@pytest.mark.parametrize("zone", [None, "UTC", "Europe/Zurich"])
def test_a_plan_has_the_columns_and_the_units_of_its_input(zone, dated_day):
    number = dated_day.groupby("flight_id").ngroup()
    frame = pd.DataFrame(
        {
            "Höhe": dated_day["altitude"] * 0.3048,
            "time": dated_day["timestamp"].dt.tz_convert(zone).dt.as_unit("ns"),
            "lon": dated_day["longitude"],
            "lat": dated_day["latitude"],
            "flight_id": number,
            "seats": number % 200,
            "is_cargo": number % 2 == 0,
            "airline": (number % 3).map({0: "SWR", 1: "DLH", 2: None}),
            "onground": False,
            "noise": np.arange(len(number)) / 7,
        }
    )
    reading = {"column": {"altitude": "Höhe"}, "altitude_unit": "metres", "floor_ft": 10_000}
    result = atm_opt.deconflict(frame, **reading, iteration_limit=2000)
    plan = result.plan
    assert result.flights_changed > 0
    assert plan.dtypes.to_dict() == frame.dtypes.to_dict()
    assert list(plan.columns) == list(frame.columns)
    assert plan["noise"].isna().all()

    def unchanged(flights):
        kept = flights[~flights["flight_id"].astype(str).isin(result.changes["flight_id"])]
        rows = kept.sort_values(["flight_id", "time"], ignore_index=True)
        return rows.assign(time=rows["time"].dt.round("ms")).drop(columns="noise")

    pd.testing.assert_frame_equal(unchanged(plan), unchanged(frame))
    assert atm_opt.verify(frame, plan, **reading).valid
    assert atm_opt.detect(plan, **reading).conflict_pairs == 0
    assert atm_opt.deconflict(frame, **reading, start=plan).cost <= result.cost


def test_times_in_milliseconds_stay_so(day):
    frame = day.assign(timestamp=(day["timestamp"] * 1000).round().astype("int64"))
    plan = atm_opt.deconflict(frame, max_shift_min=0, iteration_limit=10).plan
    assert plan["timestamp"].min() == pytest.approx(frame["timestamp"].min(), abs=1)


def test_flights_without_an_id_get_one(crossing):
    frame = crossing.rename(columns={"flight_id": "callsign"})
    plan = atm_opt.deconflict(frame).plan
    assert list(plan.columns) == ["flight_id", *frame.columns]
    assert set(plan["callsign"]) == {"EAST", "NORTH"}


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_polars_gives_polars(zone, dated_day):
    times = pl.col("timestamp").dt.cast_time_unit("ns")
    times = times.dt.convert_time_zone(zone) if zone else times.dt.replace_time_zone(None)
    frame = as_polars(dated_day).with_columns(
        times, seats=pl.lit(180, pl.Int64), is_cargo=False, note=pl.lit(None, pl.String)
    )
    result = atm_opt.deconflict(frame, floor_ft=10_000, iteration_limit=2000)
    assert result.plan.schema == frame.schema
    assert result.changes.height == result.flights_changed > 0
    assert atm_opt.verify(frame, result.plan, floor_ft=10_000).valid


def test_no_conflict_is_an_empty_frame(crossing):
    episodes = atm_opt.detect(crossing.query("flight_id == 'EAST'")).episodes
    assert episodes.empty
    assert "flight_a" in episodes.columns


def test_an_unchanged_flight_keeps_its_fractions_of_a_second(dated_day):
    frame = dated_day.assign(timestamp=dated_day["timestamp"] + pd.Timedelta(milliseconds=123))
    result = atm_opt.deconflict(frame, floor_ft=10_000)
    unchanged = frame[~frame["flight_id"].isin(result.changes["flight_id"])]
    assert len(unchanged.merge(result.plan, on=["flight_id", "timestamp"])) == len(unchanged)
