#!/usr/bin/env python3
"""Times whole `atm freeflight`, `landing` and `paths` commands, for docs/benchmarks.md.

usage: trajectory_commands.py [SECTION...]

The sections are realistic, circle, successive, time_limit, punctuality, milp, landing, large_landing and paths; the default is all of them.
The last three need ATM_DATA. Build first with `cargo build --release --features cbc`.
"""
import csv, json, os, pathlib, statistics

from timing import SCRATCH, atm, run_sections, show


def generated(kind, count, *more):
    path = pathlib.Path(SCRATCH.name, f"{kind}.json")
    atm("generate", kind, "--aircraft", count, "--out", path, *more)
    return path


def realistic():
    for count, seed in [(20, seed) for seed in range(10)] + [(200, 0)]:
        result = atm("freeflight", generated("realistic", count, "--seed", seed))
        show(f"realistic {count}, seed {seed}", result, "status", "cost", "first_plan_s")


def time_limit():
    for kind in "successive", "realistic":
        problem = generated(kind, 400)
        for limit_s in 1, 10:
            result = atm("freeflight", problem, "--time-limit", limit_s)
            show(f"{kind} 400 in {limit_s} s", result, "status", "cost")


def circle():
    for count in [*range(2, 12), 20]:
        show(f"circle {count}", atm("freeflight", generated("circle", count), "--time-limit", os.environ.get("ATM_LIMIT", 60)), "status", "cost", "gap", "first_plan_s")


def successive():
    for count, seed in [(10, seed) for seed in range(5)] + [(50, 0), (50, 1)]:
        result = atm("freeflight", generated("successive", count, "--seed", seed))
        stages = result["stages"]
        result |= {"first_cost": stages[0]["cost"], "graphs": len(stages), "proved": sum(stage["status"] == "optimal" for stage in stages),
                   "build_s": round(sum(stage["build_s"] for stage in stages), 2)}
        show(f"successive {count}, seed {seed}", result, "status", "first_cost", "cost", "graphs", "proved", "build_s")


def punctuality():
    """The paper's Tables 7 and 8: the least and most for one aircraft, and the least, most and mean total."""
    for count in range(2, 11):
        variants = {"one rolling": ["--refinements", 1]} | ({"one static": ["--refinements", 1, "--static"], "two rolling": []} if count == 6 else {})
        gains = {name: [] for name in variants}
        for seed in range(10):
            problem = generated("successive", count, "--seed", seed)
            delays = lambda *flags: [max(0, one["late_s"]) for one in atm("freeflight", problem, *flags)["aircraft"]]
            before = delays("--refinements", 0, "--iteration-limit", 25_000 * count)
            for name, flags in variants.items():
                gains[name].append([old - new for old, new in zip(before, delays(*flags))])
        for name, runs in gains.items():
            single, totals = sum(runs, []), [sum(run) for run in runs]
            print(f"| {count}, {name} | " + " | ".join(f"{value:.0f}" for value in (min(single), max(single), min(totals), max(totals), statistics.mean(totals))) + " |", flush=True)


def milp():
    """The circle with steps of 3,000 ft and a short window, on which CBC finishes."""
    for count, latest_s in [(4, 1000), (5, 1100), (6, 1200)]:
        path = generated("circle", count)
        problem = json.loads(path.read_text())
        problem["grid"]["step_ft"] = 3000
        problem["aircraft"] = [one | {"latest_s": latest_s} for one in problem["aircraft"]]
        path.write_text(json.dumps(problem))
        for method in (["branch-and-repair"], ["milp", "--backend", "cbc"]):
            result = atm("freeflight", path, "--time-limit", os.environ.get("ATM_LIMIT", 120), "--method", *method)
            show(f"circle {count}, {method[0]}", result, "status", "cost", "solve_s")


def landings(large, limit_s):
    folder = pathlib.Path(os.environ["ATM_DATA"], "airland")
    for row in csv.DictReader(open(folder / "optima.csv")):
        if (int(row["aircraft"]) > 50) == large:
            result = atm("landing", folder / f"{row['instance']}.txt", "--runways", row["runways"], "--time-limit", limit_s)
            show(f"{row['instance']} on {row['runways']} ({row['cost']})", result, "status", "cost", "bound")


def landing():
    landings(False, 10)


def large_landing():
    landings(True, os.environ.get("ATM_LIMIT", 60))


def paths():
    folder = pathlib.Path(os.environ["ATM_DATA"], "mapf")
    for row in csv.DictReader(open(folder / "optima.csv")):
        result = atm("paths", folder / row["map"], folder / row["scen"], "--agents", row["agents"], "--time-limit", 5)
        show(f"{row['map']} with {row['agents']} ({row['optimal_sum_of_costs']})", result, "status", "cost", "bound")


run_sections(realistic, circle, successive, time_limit, punctuality, milp, landing, large_landing, paths)
