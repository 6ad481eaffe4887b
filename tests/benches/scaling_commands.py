#!/usr/bin/env python3
"""Times each model at its usual size and at ten times that, for docs/benchmarks.md.

usage: scaling_commands.py [SECTION...]

The sections are traffic, arrivals, descents, free_flight and routing; the default is all of them. None needs data.
"""
import json, pathlib, random

from timing import ROOT, SCRATCH, atm, run_sections

PROBLEM = pathlib.Path(SCRATCH.name, "problem")


def scale(label, run):
    """`run` takes the factor. The usual size is the median of three."""
    usual, large = sorted((run(1) for _ in range(3)), key=lambda result: result["wall_s"])[1], run(10)
    shown = lambda result: f"{result['wall_s']} s, {result['MB']} MB, {result.get('status', 'found')}, gap {result.get('gap')}"
    print(f"{label}: {shown(usual)}; {shown(large)}; ratios {large['wall_s'] / usual['wall_s']:.1f} and {large['MB'] / usual['MB']:.1f}", flush=True)


def generated(*arguments):
    atm("generate", *arguments, "--out", PROBLEM)
    return PROBLEM


def saved(problem):
    PROBLEM.write_text(json.dumps(problem))
    return PROBLEM


def traffic():
    for command in "detect", "deconflict":
        scale(f"{command}, days of 30,000 flights", lambda days: atm(command, generated("day", "--flights", 30_000, "--days", days), "--floor-ft", 10_000))


def arrivals():
    hour = json.loads((ROOT / "fixtures/arlanda/arlanda-hour-medium.json").read_text())
    again = lambda count: [one | {"id": f"{one['id']}/{copy}", "planned_s": one["planned_s"] + 5400 * copy} for copy in range(count) for one in hour["aircraft"]]
    scale("arrivals, busy hours in periods", lambda count: atm("arrivals", saved(hour | {"aircraft": again(count)}), "--entry-window-s", 600, "--period-s", 1800, "--widen-windows"))


def descents():
    routes = lambda count: ",".join(str(36 + 54 * route / (count - 1)) for route in range(count))
    scale("descent, families of 10 routes", lambda factor: atm("descent", "--type", "A320", "--distance-nm", 100, "--family", routes(10 * factor)))


def free_flight():
    for count in 10, 40:
        scale(f"freeflight, {count} successive aircraft", lambda factor: atm("freeflight", generated("successive", "--aircraft", count * factor)))


def merging(hours):
    """Thirty arrivals an hour from three entries, each with a dogleg, that land 80 s apart or more."""
    rng, entries = random.Random(0), {"N": (-30, 25), "W": (-40, 0), "S": (-30, -25)}
    waypoints = {"MERGE": [0, 0], "RUNWAY": [12, 0]} | {name: list(place) for name, place in entries.items()}
    doglegs = [{"from": name, "to": "MERGE", "via": [[x / 2 + 4 * (y != 0), 0.9 * y or 5]]} for name, (x, y) in entries.items()]
    aircraft, landed_s = [], 0
    for number, wanted_s in enumerate(sorted(3600 * hour + rng.uniform(0, 3600) for hour in range(hours) for _ in range(30))):
        landed_s = max(wanted_s, landed_s + 80)
        aircraft.append({"id": str(number), "from": "NWS"[number % 3], "to": "RUNWAY", "start_s": landed_s - rng.uniform(800, 960),
                         "arrive_s": landed_s, "min_kt": 170, "max_kt": 250})
    segments = [[name, "MERGE"] for name in entries] + doglegs + [["MERGE", "RUNWAY"]]
    return saved({"format": "atm-routing/1", "waypoints": waypoints, "segments": segments, "separation": {"horizontal_nm": 3.5}, "aircraft": aircraft})


def routing():
    scale("route, hours of 30 arrivals", lambda hours: atm("route", merging(hours)))


run_sections(traffic, arrivals, descents, free_flight, routing)
