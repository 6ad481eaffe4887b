#!/usr/bin/env python3
"""Times whole `atm arrivals` commands on the Arlanda fixtures, for docs/benchmarks.md.

usage: arrival_commands.py [SECTION...]

The sections are rows, fine, periods and milp; the default is all of them. Build first with
`cargo build --release --features cbc`.
"""
import csv, json, pathlib, sys

from timing import ROOT, SCRATCH, atm, run_sections, show

ARLANDA = ROOT / "fixtures/arlanda"


def rows():
    for row in csv.DictReader(open(ARLANDA / "expected.csv")):
        arguments = ["arrivals", ARLANDA / row["file"], "--entry-window-s", row["entry_window_s"]]
        result = sorted((atm(*arguments, "--no-explanation") for _ in range(3)), key=lambda run: run["wall_s"])[1]
        if result["status"] != row["status"] or abs((result["objective_nm"] or 0) - float(row["objective_nm"] or 0)) > 1e-4:
            sys.exit(f"wrong answer: {row}")
        fields = ["status"]
        if row["status"] == "infeasible":
            result["explained_s"] = atm(*arguments)["wall_s"]
            fields.append("explained_s")
        show(f"{row['file']} {row['entry_window_s']}", result, *fields)


def on_fine_grid(name):
    """The same area on 14 x 19 nodes, 5 NM apart, with 50 s for each minute on an edge."""
    problem = json.loads((ARLANDA / name).read_text())
    problem["grid"] |= {"columns": 14, "rows": 19, "spacing_nm": 5.0}
    problem["runway"] = {"node": [6, 10], "approach_from": [6, 9]}
    for entry, node in zip(problem["entries"], [[10, 18], [0, 13], [13, 12], [6, 0]]):
        entry["node"] = node
    problem["max_route_edges"] = 18
    for profile in problem["profiles"].values():
        times = [time * 5 // 6 for time in profile["14"]]
        profile.clear()
        profile.update({edges: (times[:1] * 18 + times)[-edges:] for edges in range(1, 19)})
    problem["time_step_s"] = 10
    path = pathlib.Path(SCRATCH.name, name)
    path.write_text(json.dumps(problem))
    return path


def fine():
    for name in sorted(path.name for path in ARLANDA.glob("arlanda-05*.json")):
        for window_s in (240, 300, 360):
            result = atm("arrivals", on_fine_grid(name), "--entry-window-s", window_s, "--time-limit", 60, "--no-explanation")
            show(f"{name} {window_s}, 14 x 19", result, "status", "objective_nm", "gap", "stop_reason")


def periods():
    for name in ("arlanda-hour-medium.json", "arlanda-hour-light.json"):
        result = atm("arrivals", ARLANDA / name, "--entry-window-s", 240, "--period-s", 1800, "--max-changed-edges", 10, "--widen-windows")
        result["each"] = [[period.get(key) for key in ("entry_window_s", "left_over", "changed_edges")] for period in result["periods"]]
        show(name, result, "status", "objective_nm", "each")


def milp():
    arguments = ["arrivals", ARLANDA / "arlanda-0500-medium.json", "--time-limit", 120]
    for method in (["tree-search"], ["path-milp", "--backend", "cbc"]):
        show(method[0], atm(*arguments, "--method", *method), "status", "objective_nm", "bound", "first_plan_s", "stop_reason")


run_sections(rows, fine, periods, milp)
