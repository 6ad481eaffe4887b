#!/usr/bin/env python3
"""Times descents, and arrivals by aircraft type, for docs/benchmarks.md.

usage: descent_commands.py [SECTION...]

The sections are arlanda, dublin and opentop; the default is all of them. The second needs ATM_DATA, and the last
`pip install opentop`. Build first with `cargo build --release`.
"""
import json, os, pathlib, random, statistics, subprocess, time

from timing import ROOT, SCRATCH, atm, run_sections, show

FIXTURES = ROOT / "fixtures"
MIX = {"B738": 30, "A320": 15, "A20N": 12, "CRJ9": 10, "A321": 6, "E190": 6, "B737": 5, "A319": 4, "AT76": 6, "A333": 3, "B789": 2, "B77W": 1}


def opentop():
    import opentop as peer

    flight = ("A320", "EHAM", "EDDF", 0.85)
    cruise, seconds = peer.Cruise(*flight).trajectory(objective="fuel"), []
    for _ in range(3):
        start = time.perf_counter()
        descent = peer.Descent(*flight).trajectory(objective="fuel", df_cruise=cruise)
        seconds.append(time.perf_counter() - start)
    print(f"opentop {peer.__version__}, its cruise given: {statistics.median(seconds):.2f} s, {len(descent)} points", flush=True)
    subprocess.run(["cargo", "bench", "--quiet", "--bench", "descent"], cwd=ROOT, check=True)


def arlanda():
    fields = ("status", "objective_nm", "gap", "first_plan_s", "stop_reason")
    for window_s in (300, 360, 480, 900):
        show(f"fixture, {window_s} s", atm("arrivals", FIXTURES / "arlanda-types.json", "--entry-window-s", window_s, "--time-limit", 30), *fields)
    problem, path = json.loads((FIXTURES / "arlanda-types.json").read_text()), pathlib.Path(SCRATCH.name, "mix.json")
    for seed in range(10):
        draw = random.Random(seed)
        for aircraft in problem["aircraft"]:
            aircraft["type"] = draw.choices(list(MIX), list(MIX.values()))[0]
        problem["descents"]["wind"][0]["from_deg"] = draw.randrange(360)
        path.write_text(json.dumps(problem))
        show(f"mix {seed}", atm("arrivals", path, "--time-limit", 30, "--no-explanation"), *fields)


def dublin():
    for date in ("2017-07-21", "2017-07-14", "2017-08-05"):
        result = atm("arrivals", FIXTURES / "dublin-area.json", "--aircraft", f"{os.environ['ATM_DATA']}/dublin/arrivals-2017.csv.gz", "--date", date,
                     "--types", FIXTURES / "more-types.json", "--stand-in", "E145", "--period-s", 1800, "--widen-windows")
        periods = result["periods"]
        result |= {"aircraft": sum(len(period["aircraft"] or []) for period in periods), "periods": len(periods),
                   "proved": sum(period["status"] == "optimal" for period in periods), "gap": max(period["gap"] or 0 for period in periods),
                   "widened": [period["entry_window_s"] for period in periods if period["entry_window_s"] > 120], "close": len(result["close_pairs"])}
        show(date, result, "status", "aircraft", "periods", "proved", "gap", "widened", "close", "fuel_kg")


run_sections(arlanda, dublin, opentop)
