#!/usr/bin/env python3
"""Builds the program and repeats docs/benchmarks.md, by running every script in turn. That takes about an hour.

usage: reproduce.py [--summary]

With --summary it only sets the five papers side by side, in about a quarter of an hour. Without ATM_DATA, a
generated day then stands for the European one; the scripts that need it fail. It needs CBC.
ATM_LIMIT sets the seconds for each run.
"""
import os, pathlib, platform, subprocess, sys, time

from timing import ROOT, SCRATCH, atm

HERE = pathlib.Path(__file__).parent
LIMIT_S = os.environ.get("ATM_LIMIT", 200)


def machine():
    info = pathlib.Path("/proc/cpuinfo")
    names = [line.split(":")[1].strip() for line in info.read_text().splitlines() if line.startswith("model name")] if info.exists() else []
    rust = subprocess.run(["rustc", "--version"], capture_output=True, text=True).stdout.strip()
    print(f"{os.cpu_count()} cores of {names[0] if names else platform.processor()}, {platform.system()}, {rust}\n")


def generated(name, *arguments):
    path = pathlib.Path(SCRATCH.name, name)
    atm("generate", *arguments, "--out", path)
    return path


def papers():
    """Each row is one `atm compare`, with one seed."""
    descent = pathlib.Path(SCRATCH.name, "descent.json")
    atm("descent", "--type", "A320", "--distance-nm", 150, "--problem-out", descent)
    days = sorted(pathlib.Path(os.environ["ATM_DATA"], "europe-day").glob("*.csv.gz")) if "ATM_DATA" in os.environ else []
    day = days[0] if days else generated("day.csv", "day", "--flights", 30_000)
    print("| problem | as published | the paper's method here | ours |\n| --- | --- | --- | --- |")
    for title, published, theirs, ours, arguments in [
        ("A day of 30,000 flights", "29 min", "hybrid", "repair", [day, "--floor-ft", 10_000, "--time-limit", LIMIT_S]),
        ("A half hour at Arlanda", "5 s to 13 min", "path-milp", "tree-search", [ROOT / "fixtures/arlanda/arlanda-0500-medium.json", "--time-limit", LIMIT_S]),
        ("One descent (ours is only a second opinion)", "no figure", "bang-singular-bang", "transcription", [descent]),
        ("Free flight, 3 on a circle", "nothing for 11 in 3 h", "milp", "branch-and-repair", [generated("circle.json", "circle", "--aircraft", 3), "--time-limit", LIMIT_S]),
        ("Routing, four modes", "no figure", "stacked", "branch-and-cut", [ROOT / "fixtures/routing/four-modes.json"]),
    ]:
        runs = {run["method"]: run for run in atm("compare", *arguments, "--methods", f"{theirs},{ours}", "--seeds", 1, "--backend", "cbc")["runs"]}
        shown = lambda run: run["error"] or f"{run['status']}, cost {run['cost']}, first plan {run['first_plan_s']} s, in all {run['solve_s']} s"
        print(f"| {title} | {published} | {shown(runs[theirs])} | {shown(runs[ours])} |", flush=True)


def scripts():
    """One that lacks its data or its tool says so, and the rest go on."""
    failed = []
    others = ["earlier_build.py", "data_frames.py", "traffic_peers.py", "hand_over.py", "peers/targets.py", "peers/time_limits.py", "peers/cross_check.py --seeds 10 --time-limit 1"]
    for script, *arguments in [[path.name] for path in sorted(HERE.glob("*_commands.py"))] + [other.split() for other in others]:
        print(f"\n## {script}, at {time.strftime('%X')}", flush=True)
        failed += [script] * bool(subprocess.run([sys.executable, HERE / script, *arguments]).returncode)
    sys.exit(f"did not finish: {', '.join(failed)}" if failed else 0)


if "ATM" not in os.environ:
    subprocess.run(["cargo", "build", "--release", "--features", "cbc"], cwd=ROOT, check=True)
machine()
if "--summary" in sys.argv:
    papers()
else:
    scripts()
