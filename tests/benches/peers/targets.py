#!/usr/bin/env python3
"""Measures landings, paths, routing, shifts and the first plan, for docs/benchmarks.md.

It takes about three minutes, and needs ATM_DATA, `highspy`, `ortools` and `cargo build --release`.
ATM_BEFORE may name an earlier build of the program, whose first plan is then timed too.
"""

import argparse
import csv
import os
import statistics
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import program

HERE = Path(__file__).resolve().parent
CASES = HERE.parents[2] / "fixtures/solvers"
DATA = Path(os.environ["ATM_DATA"])
DAY: list[object] = [DATA / "europe-day/europe-30k.csv.gz", "--floor-ft", 10000]


def show(label: str, *arguments: object) -> None:
    result = program.run(*arguments)
    fields = ["status", "cost", "bound", "first_plan_s", "solve_s"]
    print(f"{label}:", ", ".join(f"{field} {result[field]}" for field in fields), flush=True)


def script(name: str, *arguments: object) -> None:
    subprocess.run([sys.executable, HERE / name, *map(str, arguments)], check=True)


def landings() -> None:
    script("milan.py")
    for name, runways in ("10", 4), ("6", 1), ("infeasible", 1), ("one-zero", 3):
        path = CASES / f"landing-{name}.txt"
        show(path.name, "landing", path, "--runways", runways, "--time-limit", 5)
    for row in csv.DictReader((DATA / "airland/optima.csv").read_text().splitlines()):
        if int(row["aircraft"]) <= 50:
            path = DATA / f"airland/{row['instance']}.txt"
            label = f"{path.stem} on {row['runways']} ({row['cost']})"
            show(label, "landing", path, "--runways", row["runways"], "--time-limit", 1)


def paths() -> None:
    show("corridor", "paths", CASES / "corridor.map", CASES / "corridor.scen", "--time-limit", 1)
    files = [DATA / "mapf/random-32-32-20.map", DATA / "mapf/random-32-32-20-random-1.scen"]
    for agents in 200, 400:
        show(f"{agents} agents", "paths", *files, "--agents", agents, "--time-limit", 10)


def routing() -> None:
    for path in sorted(CASES.glob("inertia-*.json")):
        show(path.name, "route", path, "--time-limit", 5)
    script("../routing_commands.py", "flows")


def shifts() -> None:
    script("shifts.py", CASES / "shifts.csv.gz", "--time-limit", 40)
    show("European day, shifts alone", "deconflict", *DAY, "--max-extension", 0, "--time-limit", 60)


def deconfliction() -> None:
    builds = [program.ATM, *filter(None, [os.environ.get("ATM_BEFORE")])]
    times_s: dict[str, list[float]] = {build: [] for build in builds}
    # The builds take turns, so that a change in the machine's load hits both.
    for build in builds * 5:
        times_s[build].append(program.run("deconflict", *DAY, build=build)["first_plan_s"])
    for build, all_s in times_s.items():
        print(f"{build}: first plan after {statistics.median(all_s)} s, median of {len(all_s)}")
    show("European day, 30 s", "deconflict", *DAY, "--time-limit", 30)
    show("time buffer of 30 s", "deconflict", *DAY, "--time-buffer-s", 30)


SECTIONS: dict[str, Callable[[], None]] = {
    section.__name__: section for section in (landings, paths, routing, shifts, deconfliction)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--section", choices=SECTIONS, action="append", help="the default is all")
    for name in parser.parse_args().section or SECTIONS:
        print(f"\n## {name}", flush=True)
        SECTIONS[name]()


if __name__ == "__main__":
    main()
