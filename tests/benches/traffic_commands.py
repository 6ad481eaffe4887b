#!/usr/bin/env python3
"""Times whole `atm` commands on the reference data, for docs/benchmarks.md.

usage: ATM_DATA=FOLDER [ATM_REFERENCE=PROGRAM] traffic_commands.py [SECTION...]

The sections are detect, deconflict, cases, dirty and waypoints; the default is all of them, which
takes about a quarter of an hour. ATM_REFERENCE is the reference conflict finder. With it, detection is timed
against it, and it checks the plans. Build first with `cargo build --release`.
"""
import os, pathlib, statistics

from timing import SCRATCH, atm, run_sections, show, timed

DATA = pathlib.Path(os.environ["ATM_DATA"])
REFERENCE = os.environ.get("ATM_REFERENCE")
EUROPE = DATA / "europe-day/europe-30k.csv.gz"
SWISS = DATA / "switzerland/switzerland.csv.gz"
SO6 = DATA / "so6-day/20180101_m3.so6.gz"
EN_ROUTE = [EUROPE, "--floor-ft", 10000]
PLAN = pathlib.Path(SCRATCH.name, "plan.csv")


def solve(label, *arguments, reference_rule=None):
    result = atm("deconflict", *arguments, "--out", PLAN)
    fields = ["conflict_pairs_before", "conflict_pairs_after", "cost", "bound", "flights_shifted", "total_shift_min"]
    fields += ["flights_rerouted", "first_plan_s"]
    if REFERENCE and reference_rule:
        result["reference_finds"] = len(timed(REFERENCE, PLAN, *reference_rule)[0].splitlines())
        fields.append("reference_finds")
    show(label, result, *fields)


def detect():
    ours, theirs = [], []
    for _ in range(3):
        ours += [atm("detect", *EN_ROUTE) for _ in range(5)]
        theirs += [timed(REFERENCE, EUROPE, 5, 1000, 10000)[1]] if REFERENCE else []
    median = sorted(ours, key=lambda result: result["wall_s"])[len(ours) // 2]
    show("detect", median, "conflict_pairs")
    if theirs:
        print(f"reference: wall_s {statistics.median(theirs):.1f}, ratio {statistics.median(theirs) / median['wall_s']:.0f}")
    show("sampled", atm("detect", *EN_ROUTE, "--interactions"), "interactions")


def deconflict():
    for seed in range(3):
        solve(f"default, seed {seed}", *EN_ROUTE, "--seed", seed, reference_rule=(5, 1000, 10000))
    solve("60 s", *EN_ROUTE, "--time-limit", 60, reference_rule=(5, 1000, 10000))
    solve("hybrid", *EN_ROUTE, "--method", "hybrid", reference_rule=(5, 1000, 10000))


def cases():
    solve("terminal", EUROPE, "--floor-ft", 3000, "--time-limit", 60, reference_rule=(5, 1000, 3000, 3))
    solve("margin", *EN_ROUTE, "--margin-nm", 3, "--time-limit", 120, reference_rule=(8, 1000, 10000))
    solve("buffer", *EN_ROUTE, "--time-buffer-s", 30)
    solve("levels", *EN_ROUTE, "--max-level-change-ft", 2000, "--time-limit", 60, reference_rule=(5, 1000, 10000))
    solve("shifts alone", *EN_ROUTE, "--max-extension", 0, "--time-limit", 60, reference_rule=(5, 1000, 10000))
    solve("Switzerland", SWISS, "--horizontal-nm", 8, "--vertical-ft", 800, reference_rule=(8, 800, 0))


def dirty():
    for path in (DATA / "paris/paris.csv.gz", DATA / "opensky/toulouse_2019-11-11_10min.csv.gz", SO6):
        show(path.name, atm("detect", path), "flights", "dropped", "conflict_pairs")
    solve("SO6, en route", SO6, "--floor-ft", 10000)
    solve("SO6, no floor", SO6)


def waypoints():
    for probability in (0, 0.25, 0.75, 1):
        solve(f"hybrid, P_w {probability}", *EN_ROUTE, "--method", "hybrid", "--waypoint-probability", probability)


run_sections(detect, deconflict, cases, dirty, waypoints)
