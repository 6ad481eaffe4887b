#!/usr/bin/env python3
"""Sets the program beside an earlier build of it, for docs/benchmarks.md.

usage: ATM_DATA=FOLDER ATM_BEFORE=PROGRAM earlier_build.py [SECTION...]

The sections are deconfliction, arlanda and heathrow; the default is all of them. The builds take
turns, so that a change in the machine's load hits both. Give both the same features: one that links
CBC takes some milliseconds longer to start, which is much of the time of an Arlanda case.
"""

import csv
import gzip
import json
import os
import pathlib
import statistics
from typing import Any

from timing import ATM, ROOT, SCRATCH, run_sections, timed

DATA = pathlib.Path(os.environ["ATM_DATA"])
BUILDS = {"now": ATM, "before": os.environ["ATM_BEFORE"]}
EUROPE: list[object] = [DATA / "europe-day/europe-30k.csv.gz", "--floor-ft", 10_000]
RUNS = 7


def run(build: str, *arguments: object) -> dict[str, Any]:
    output, seconds, _ = timed(BUILDS[build], *arguments, "--json")
    result: dict[str, Any] = json.loads(output)
    return result | {"wall_s": seconds}


def medians(field: str, *arguments: object) -> dict[str, float]:
    turns = [{build: run(build, *arguments)[field] for build in BUILDS} for _ in range(RUNS)]
    return {build: statistics.median(turn[build] for turn in turns) for build in BUILDS}


def deconfliction() -> None:
    print("first plan, s:", medians("first_plan_s", "deconflict", *EUROPE))
    for build, limit_s in ("now", 30), ("before", 60):
        cost = run(build, "deconflict", *EUROPE, "--time-limit", limit_s)["cost"]
        print(f"{build}: a cost of {cost} in {limit_s} s", flush=True)


def arlanda() -> None:
    folder = ROOT / "fixtures/arlanda"
    totals_s = dict.fromkeys(BUILDS, 0.0)
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        flags = ["--entry-window-s", row["entry_window_s"], "--no-explanation"]
        for build, seconds in medians("wall_s", "arrivals", folder / row["file"], *flags).items():
            totals_s[build] += seconds
    print("all Arlanda cases, s:", {build: round(totals_s[build], 3) for build in BUILDS})


def heathrow() -> None:
    # Version 0.1.0 has no stand-in for an empty type.
    listed = gzip.decompress((DATA / "heathrow/arrivals-2017-08.csv.gz").read_bytes()).decode()
    rows = [row | {"type": row["type"] or "A320"} for row in csv.DictReader(listed.splitlines())]
    path = pathlib.Path(SCRATCH.name, "arrivals.csv")
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    day = ["--aircraft", str(path), "--date", "2017-08-02", "--stand-in", "A320"]
    for build in BUILDS:
        periods = ["--period-s", "1800", "--widen-windows"]
        result = run(build, "arrivals", DATA / "heathrow/area.json", *day, *periods)
        gaps = [period["gap"] for period in result["periods"] if period["status"] != "optimal"]
        print(f"{build}: {result['wall_s']:.2f} s, and gaps of {gaps}", flush=True)


run_sections(deconfliction, arlanda, heathrow)
