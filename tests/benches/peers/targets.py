#!/usr/bin/env python3
"""Measures the cases that are hard for landings, paths, routing and shifts, for the manual.

It takes about a minute, and needs ATM_DATA, `highspy`, `ortools` and `cargo build --release`.
"""

import argparse
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import program

HERE = Path(__file__).resolve().parent
CASES = HERE.parents[2] / "fixtures/solvers"
DATA = Path(os.environ["ATM_DATA"])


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


def paths() -> None:
    show("corridor", "paths", CASES / "corridor.map", CASES / "corridor.scen", "--time-limit", 1)
    files = [DATA / "mapf/random-32-32-20.map", DATA / "mapf/random-32-32-20-random-1.scen"]
    for agents in 200, 400:
        show(f"{agents} agents", "paths", *files, "--agents", agents, "--time-limit", 10)


def routing() -> None:
    for path in sorted(CASES.glob("inertia-*.json")):
        show(path.name, "route", path, "--time-limit", 5)


def shifts() -> None:
    script("shifts.py", CASES / "shifts.csv.gz", "--time-limit", 40)


SECTIONS: dict[str, Callable[[], None]] = {
    section.__name__: section for section in (landings, paths, routing, shifts)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--section", choices=SECTIONS, action="append", help="the default is all")
    for name in parser.parse_args().section or SECTIONS:
        print(f"\n## {name}", flush=True)
        SECTIONS[name]()


if __name__ == "__main__":
    main()
