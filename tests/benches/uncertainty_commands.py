#!/usr/bin/env python3
"""Times risk, robust planning and replay on the reference data, for docs/benchmarks.md.

usage: ATM_DATA=FOLDER [ATM_REFERENCE=PROGRAM] uncertainty_commands.py [SECTION...]

The sections are risk, robust, replay, real and days; the default is all of them. ATM_REFERENCE is
the reference conflict finder. With it, plans and flown days are counted again.
"""

import csv
import os
import pathlib
import random
import statistics
from collections import defaultdict

from timing import SCRATCH, atm, run_sections, show, timed

DATA = pathlib.Path(os.environ["ATM_DATA"])
REFERENCE = os.environ.get("ATM_REFERENCE")
EUROPE = DATA / "europe-day/europe-30k.csv.gz"
OUT = pathlib.Path(SCRATCH.name, "out.csv")

# The reference finder has one vertical minimum.
RULE = ["--floor-ft", "10000", "--vertical-ft", "1000"]
MINUTE = ["--takeoff-error", "normal:60"]
SLOT = ["--takeoff-error", "uniform:-300,600", "--max-shift-min", "0"]
SLOT += ["--max-level-change-ft", "2000", "--level-step-ft", "2000"]
PLANNED = ["cost", "expected_conflict_pairs", "objective", "first_plan_s"]
FLOWN = ["conflict_pairs_unmanaged", "conflict_pairs_flown", "amendments", "cost", "latency_p99_ms"]
DRAWS = 3


def reference_pairs(path: pathlib.Path) -> int:
    return len(timed(REFERENCE, path, 5, 1000, 10000)[0].splitlines())


def perturbed(plan: pathlib.Path, sigma_s: float, seed: int) -> pathlib.Path:
    """The plan with a normal error on each flight's times, drawn without the program."""
    rng = random.Random(seed)
    errors_s: dict[str, float] = defaultdict(lambda: rng.gauss(0, sigma_s))
    path = pathlib.Path(SCRATCH.name, "perturbed.csv")
    with plan.open(newline="") as source, path.open("w", newline="") as target:
        rows = csv.DictReader(source)
        writer = csv.DictWriter(target, list(rows.fieldnames or []))
        writer.writeheader()
        for row in rows:
            time_s = float(row["timestamp"]) + errors_s[row["flight_id"]]
            writer.writerow(row | {"timestamp": f"{time_s:.3f}"})
    return path


def risk() -> None:
    detecting, integrating = [], []
    for _ in range(7):
        detecting.append(atm("detect", EUROPE, *RULE)["wall_s"])
        result = atm("risk", EUROPE, *RULE, *MINUTE)
        integrating.append(result["wall_s"])
    show("exact", result, "expected_conflict_pairs")
    plain_s, exact_s = statistics.median(detecting), statistics.median(integrating)
    print(f"medians: detect {plain_s} s, risk {exact_s} s, ratio {exact_s / plain_s:.1f}")
    sampled = atm("risk", EUROPE, *RULE, *MINUTE, "--runs", 100)
    show("100 runs", sampled, "expected_conflict_pairs", "standard_error")


def robust() -> None:
    for sigma_s, conflict_cost, levels_ft in [(60, 20, 0), (180, 12, 2000)]:
        flags = ["--takeoff-error", f"normal:{sigma_s}", "--conflict-cost", str(conflict_cost)]
        flags += ["--max-level-change-ft", str(levels_ft), "--time-limit", "120"]
        show(f"sigma {sigma_s}", atm("deconflict", EUROPE, *RULE, *flags, "--out", OUT), *PLANNED)
        if REFERENCE:
            counts = [reference_pairs(perturbed(OUT, sigma_s, seed)) for seed in range(DRAWS)]
            print(f"reference: {reference_pairs(OUT)} as planned, {counts} in draws", flush=True)


def replay() -> None:
    show("replay", atm("replay", EUROPE, *RULE, *SLOT, "--out", OUT), *FLOWN)
    if REFERENCE:
        print(f"reference: {reference_pairs(OUT)} as flown", flush=True)


def all_three(label: str, day: list[str], limit: list[str]) -> None:
    show(f"{label}, risk", atm("risk", *day, *MINUTE), "expected_conflict_pairs")
    planned = atm("deconflict", *day, *MINUTE, "--conflict-cost", 20, *limit)
    show(f"{label}, robust", planned, "status", *PLANNED)
    show(f"{label}, replay", atm("replay", *day, *SLOT), *FLOWN)


def real() -> None:
    so6 = [str(DATA / "so6-day/20180101_m3.so6.gz"), "--floor-ft", "10000"]
    swiss = [str(DATA / "switzerland/switzerland.csv.gz"), "--vertical-ft", "800"]
    all_three("SO6", so6, ["--time-limit", "30"])
    all_three("Switzerland", swiss, ["--time-limit", "10"])


def days() -> None:
    for count in (1, 10):
        atm("generate", "day", "--flights", 30_000, "--days", count, "--out", OUT)
        all_three(f"{count} generated", [str(OUT), *RULE], [])


run_sections(risk, robust, replay, real, days)
