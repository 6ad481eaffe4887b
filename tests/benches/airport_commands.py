#!/usr/bin/env python3
"""Times `area` and `arrivals` on fine grids and at real airports, for docs/benchmarks.md.

usage: ATM_DATA=FOLDER airport_commands.py [SECTION...]

The sections are fine, heathrow, areas and separation; the default is all of them. Build first with
`cargo build --release`.
"""

import json
import os
import pathlib
from typing import Any

from timing import ROOT, SCRATCH, atm, run_sections, show

DATA = pathlib.Path(os.environ["ATM_DATA"])
RUNWAYS = ROOT / "fixtures/runways.csv"
HEATHROW = DATA / "heathrow/arrivals-2017-08.csv.gz"
DUBLIN = DATA / "dublin/arrivals-2017.csv.gz"
BUSY_DAY = "2017-08-02"
DAY = pathlib.Path(SCRATCH.name, "day.json")


def arlanda_on(spacing_nm: int) -> pathlib.Path:
    """The Arlanda hour by types, with each place at the nearest node of a finer grid."""
    problem = json.loads((ROOT / "fixtures/arlanda-types.json").read_text())
    scale = problem["grid"]["spacing_nm"] / spacing_nm

    def moved(node: list[int]) -> list[int]:
        return [round(cells * scale) for cells in node]

    last = moved([problem["grid"]["columns"] - 1, problem["grid"]["rows"] - 1])
    problem["grid"] = {"columns": last[0] + 1, "rows": last[1] + 1, "spacing_nm": spacing_nm}
    east, north = moved(problem["runway"]["node"])
    problem["runway"] = {"node": [east, north], "approach_from": [east, north - 1]}
    for entry in problem["entries"]:
        entry["node"] = moved(entry["node"])
    problem["max_route_edges"] = round(problem["max_route_edges"] * scale)
    path = pathlib.Path(SCRATCH.name, f"arlanda-{spacing_nm}.json")
    path.write_text(json.dumps(problem))
    return path


def plan_day(
    label: str, area: pathlib.Path, arrivals: pathlib.Path, date: str, *flags: object
) -> dict[str, Any]:
    day = ["--aircraft", arrivals, "--date", date, "--stand-in", "A320"]
    result: dict[str, Any] = atm(
        "arrivals", area, *day, "--period-s", 1800, "--widen-windows", "--out", DAY, *flags
    )
    periods = result["periods"]
    result["proved"] = f"{sum(one['status'] == 'optimal' for one in periods)} of {len(periods)}"
    result["worst_gap"] = max(1 if one["gap"] is None else one["gap"] for one in periods)
    result["widest_window_s"] = max(one["entry_window_s"] for one in periods)
    means = result.get("as_flown", {})
    result["means"] = {name: value for name, value in means.items() if name != "aircraft"}
    fields = [
        "proved",
        "worst_gap",
        "widest_window_s",
        "objective_nm",
        "total_deviation_s",
        "means",
    ]
    show(f"{label} {date}", result, "status", *fields)
    return result


def built(airport: str, runway: str, arrivals: pathlib.Path) -> pathlib.Path:
    path = pathlib.Path(SCRATCH.name, f"{airport}-{runway}.json")
    place = ["--runways", RUNWAYS, "--airport", airport, "--runway", runway]
    result = atm("area", *place, "--aircraft", arrivals, "--out", path)
    show(f"area {airport} {runway}", result, "columns", "max_route_edges")
    return path


def fine() -> None:
    for spacing_nm in 6, 4, 3, 2:
        result = atm("arrivals", arlanda_on(spacing_nm))
        fields = ["status", "objective_nm", "total_deviation_s", "stop_reason", "first_plan_s"]
        show(f"{spacing_nm} NM", result, *fields)


def heathrow() -> None:
    plan_day("the given area", DATA / "heathrow/area.json", HEATHROW, BUSY_DAY)


def areas() -> None:
    for runway in "27L", "09L":
        area = built("EGLL", runway, HEATHROW)
        for day in range(1, 9):
            plan_day(f"EGLL {runway}", area, HEATHROW, f"2017-08-0{day}")
    plan_day("EIDW 28L", built("EIDW", "28L", DUBLIN), DUBLIN, "2017-07-21")


def separation() -> None:
    area = built("EGLL", "27L", HEATHROW)
    recat = ["--wake-table", "recat-eu"]
    plan_day("RECAT-EU", area, HEATHROW, BUSY_DAY, *recat)
    plan_day("and 3 NM", area, HEATHROW, BUSY_DAY, *recat, "--horizontal-nm", 3)
    result = plan_day("and an error", area, HEATHROW, BUSY_DAY, *recat, "--entry-error", "normal:3")
    show("its margin", result, "margin_cost")
    show(
        "its risk", atm("risk", DAY), "expected_conflict_pairs", "highest_probability", "confirmed"
    )


run_sections(fine, heathrow, areas, separation)
