#!/usr/bin/env python3
"""Runs solving commands on large inputs with a short limit, and with Ctrl-C in its place.

It prints by how much each run ends late, and fails if that is over half a second. What a command
takes with a limit of zero counts as reading. ATM_DATA must name the folder of reference data.
"""

import argparse
import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import airland
import program
import routing
from airland import Aircraft

ALLOWED_S = 0.5

# A name, and the arguments of a command.
Case = tuple[str, list[object]]


def landings(folder: Path) -> Iterator[Case]:
    for count, classes, reach in (2500, 3, 10**6), (2500, 100, 3000), (500, 100, 10**5):
        rng = Random(count)
        rows = [rng.choices(range(60, 200), k=classes) for _ in range(classes)]
        aircraft = []
        for number in range(count):
            target = reach + 150 * number + rng.randint(0, 1000)
            behind = rows[number % classes]
            separations = (behind * (count // classes + 1))[:count]
            aircraft.append(Aircraft(target - 300, target, target + reach, 1, 2, separations))
        path = folder / "landing.txt"
        airland.write(path, aircraft)
        yield f"{count} aircraft of {classes} classes", ["landing", path]


def paths(folder: Path) -> Iterator[Case]:
    for side, count in (4096, 10), (4096, 100), (1024, 200), (1024, 2000), (256, 3000):
        rng = Random(side)
        # Pillars leave every open cell within reach.
        rows = ["." * side, ".@" * (side // 2)] * (side // 2)
        map_path = folder / "paths.map"
        map_path.write_text(f"type octile\nheight {side}\nwidth {side}\nmap\n" + "\n".join(rows))
        cells = [(at % side, at // side * 2) for at in rng.sample(range(side**2 // 2), 2 * count)]
        ends = zip(cells[:count], cells[count:], strict=True)
        fields = ([0, map_path.name, side, side, *start, *goal, 0] for start, goal in ends)
        scenario = folder / "paths.scen"
        scenario.write_text("version 1\n" + "\n".join("\t".join(map(str, row)) for row in fields))
        yield f"{count} agents on {side} x {side} cells", ["paths", map_path, scenario]


def routes(folder: Path) -> Iterator[Case]:
    for count, spacing in (300, 5), (3000, 5):
        rng = Random(count)
        aircraft = [
            routing.Aircraft(
                angle=0.5 * (number % 5),
                length_nm=80,
                steps=range(spacing * number, spacing * number + rng.randint(58, 62)),
                speeds_kt=range(180, 300),
                start_kt=240,
                change_kt=20,
            )
            for number in range(count)
        ]
        path = folder / "routing.json"
        problem = routing.as_problem(aircraft)
        path.write_text(json.dumps(problem))
        yield f"{count} aircraft with inertia", ["route", path]
        for one in problem["aircraft"]:
            del one["start_kt"], one["max_acceleration_kt_s"]
        path.write_text(json.dumps(problem))
        for method in ["branch-and-cut", "stacked"]:
            yield f"{count} aircraft, {method}", ["route", path, "--method", method]


def descents(_folder: Path) -> Iterator[Case]:
    flight = ["descent", "--type", "A320", "--distance-nm", 400]
    yield "transcription", [*flight, "--method", "transcription", "--required-time-s", 4000]


def days(_folder: Path) -> Iterator[Case]:
    data = Path(os.environ["ATM_DATA"])
    day = data / "europe-day/europe-30k.csv.gz"
    sectors = data / "airspace/sectors.geojson.gz"
    settings: list[list[object]] = [
        [],
        ["--method", "hybrid"],
        ["--max-extension", 0],
        ["--time-buffer-s", 120],
        ["--takeoff-error", "normal:180", "--conflict-cost", 12],
        ["--sectors", sectors],
    ]
    for setting in settings:
        name = f"deconflict {setting[0] if setting else ''}"
        yield name, ["deconflict", day, "--floor-ft", 10000, *setting]
    for method in ["lagrangian", "first-come", "milp"]:
        yield f"slots, {method}", ["slots", day, "--sectors", sectors, "--method", method]


KINDS: dict[str, Callable[[Path], Iterator[Case]]] = {
    kind.__name__: kind for kind in (landings, paths, routes, descents, days)
}


def seconds(arguments: list[object], limit_s: float, interrupt_s: float | None = None) -> float:
    """The wall time of a whole command."""
    command = [program.ATM, *map(str, arguments), "--time-limit", str(limit_s)]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as child:
        try:
            _, message = child.communicate(timeout=interrupt_s)
        except subprocess.TimeoutExpired:
            child.send_signal(signal.SIGINT)
            _, message = child.communicate()
    if child.returncode not in program.ANSWERS:
        print(f"  exit code {child.returncode}: {message.decode().strip()}")
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kind", choices=KINDS, action="append", help="the default is all")
    parser.add_argument("--time-limit", type=float, default=1, help="seconds after reading")
    arguments = parser.parse_args()
    latest_s = 0.0
    with TemporaryDirectory() as folder:
        for kind in arguments.kind or KINDS:
            for name, command in KINDS[kind](Path(folder)):
                reading_s = seconds(command, 0)
                limit_s = reading_s + arguments.time_limit
                late_s = seconds(command, limit_s) - limit_s
                interrupted_s = seconds(command, 100 * limit_s, limit_s) - limit_s
                latest_s = max(latest_s, late_s, interrupted_s)
                print(
                    f"{kind}, {name}: {reading_s:.2f} s with no time; "
                    f"{late_s:+.2f} s after the limit, {interrupted_s:+.2f} s after Ctrl-C",
                    flush=True,
                )
    sys.exit(f"a command ended {latest_s:.2f} s late" if latest_s > ALLOWED_S else 0)


if __name__ == "__main__":
    main()
