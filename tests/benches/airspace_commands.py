#!/usr/bin/env python3
"""Times `loads`, `slots` and the combined plan on the reference data, for docs/benchmarks.md.

usage: ATM_DATA=FOLDER [ATM_REFERENCE_LOADS=PROGRAM] airspace_commands.py [SECTION...]

The sections are loads, slots, combined and report; the default is all of them.
ATM_REFERENCE_LOADS is the reference count. With it, `loads` is timed against it, and it checks the
plans. Build first with `cargo build --release`.
"""

import json
import os
import pathlib

from timing import SCRATCH, atm, run_sections, show, timed

DATA = pathlib.Path(os.environ["ATM_DATA"])
REFERENCE = os.environ.get("ATM_REFERENCE_LOADS")
EUROPE = DATA / "europe-day/europe-30k.csv.gz"
SO6 = DATA / "so6-day/20180101_m3.so6.gz"
SECTORS = DATA / "airspace/sectors.geojson.gz"
PLAN = pathlib.Path(SCRATCH.name, "plan.csv")


def solve(label: str, *arguments: object) -> None:
    result = atm(*arguments, "--sectors", SECTORS, "--out", PLAN)
    fields = ["status", "overload_before", "overload_after", "cost", "bound"]
    if REFERENCE:
        result["reference_overload"] = json.loads(timed(REFERENCE, PLAN, SECTORS)[0])["overload"]
        fields.append("reference_overload")
    show(label, result, *fields)


def loads() -> None:
    for day in EUROPE, SO6:
        show(day.name, atm("loads", day, "--sectors", SECTORS), "entries", "overload")
    if REFERENCE:
        output, seconds, _ = timed(REFERENCE, EUROPE, SECTORS)
        print(f"the reference count: {output.decode().strip()} in {seconds:.1f} s")


def slots() -> None:
    solve("first come", "slots", EUROPE, "--method", "first-come")
    solve("no limit", "slots", EUROPE)
    for method in "lagrangian", "milp":
        solve(f"SO6 day, {method}", "slots", SO6, "--method", method)


def combined() -> None:
    flags = ["--floor-ft", "10000", "--max-advance-min", "0", "--time-limit", "120"]
    solve("120 s", "deconflict", EUROPE, *flags)
    solve("SO6 day", "deconflict", SO6, "--floor-ft", 10000)


def report() -> None:
    page = pathlib.Path(SCRATCH.name, "day.html")
    flags = ["--floor-ft", "10000", "--time-limit", "20"]
    atm("deconflict", EUROPE, "--sectors", SECTORS, *flags, "--report", page)
    print(f"the page of a plan with sectors: {page.stat().st_size / 1e6:.2f} MB")


run_sections(loads, slots, combined, report)
