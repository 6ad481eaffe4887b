#!/usr/bin/env python3
"""Times whole `atm route` commands, for docs/benchmarks.md.

usage: routing_commands.py [SECTION...]

The sections are examples, flows, stacked and arrivals; the default is all of them. The last needs ATM_DATA.
Build first with `cargo build --release`.
"""
import collections, csv, itertools, json, math, os, pathlib, random

from timing import ROOT, SCRATCH, atm, run_sections, show

FIELDS = "status", "cost", "gap", "first_plan_s", "solve_s"


def saved(name, **problem):
    path = pathlib.Path(os.environ.get("ATM_KEEP", SCRATCH.name), f"{name}.json")
    path.write_text(json.dumps({"format": "atm-routing/1"} | problem))
    return path


def crossing_flows(count, seed):
    """Five flows of 80 NM through one area at one level, each direct or round one of one or two doglegs.

    They come in bursts of ten, two to a flow.
    """
    rng, waypoints, segments, aircraft = random.Random(seed), {}, [], []
    for flow in range(5):
        angle, offset = math.tau * (flow + rng.uniform(-0.2, 0.2)) / 5, rng.uniform(-8, 8)
        place = lambda along, across: [along * math.cos(angle) - (across + offset) * math.sin(angle), along * math.sin(angle) + (across + offset) * math.cos(angle)]
        waypoints |= {f"IN{flow}": place(-40, 0), f"OUT{flow}": place(40, 0)}
        segments.append([f"IN{flow}", f"OUT{flow}"])
        for side in rng.sample([-1, 1], rng.randint(1, 2)):
            segments.append({"from": f"IN{flow}", "to": f"OUT{flow}", "via": [place(rng.uniform(-10, 10), side * rng.uniform(6, 14))]})
    for number in range(count):
        start_s = 200 * (number // 5) + 500 * (number // 10) + rng.uniform(0, 90)
        aircraft.append({"id": str(number), "from": f"IN{number % 5}", "to": f"OUT{number % 5}", "start_s": start_s,
                         "arrive_s": start_s + rng.uniform(1120, 1200), "min_kt": 210, "max_kt": 290})
    return saved(f"flows-{count}-{seed}", waypoints=waypoints, segments=segments, aircraft=aircraft)


def real_arrivals(airport, runway, names, seed):
    """Thirty arrivals in an hour on the published routes whose names match, to the threshold, first come first served.

    Each entry has a second way, a dogleg that is 8 NM longer. Heights follow a slope of 300 ft a mile up to 12,000 ft.
    """
    folder, rng = pathlib.Path(os.environ["ATM_DATA"], "terminal-areas"), random.Random(seed)
    rows = lambda name: [row for row in csv.DictReader(open(folder / name)) if row["airport"] == airport]
    end = next(row for row in rows("runway_ends.csv") if row["runway"] == runway)
    flat = lambda row: (60 * (float(row["lon"]) - float(end["lon"])) * math.cos(math.radians(float(end["lat"]))), 60 * (float(row["lat"]) - float(end["lat"])))
    routes, places, to_go, segments = collections.defaultdict(list), {"RUNWAY": (0, 0)}, {"RUNWAY": 0}, {}
    for row in rows("procedures.csv"):
        if row["kind"] == "STAR" and row["procedure"] in names and row["fix"] not in routes[row["procedure"]]:
            routes[row["procedure"]].append(row["fix"])
            places[row["fix"]] = flat(row)
    height = lambda miles: min(12000, 300 * miles)
    for route in routes.values():
        for before, after in reversed(list(itertools.pairwise([*route, "RUNWAY"]))):
            segments[before, after], to_go[before] = [before, after], to_go[after] + math.dist(places[before], places[after])
        (x0, y0), (x1, y1) = places[route[0]], places[route[1]]
        length = math.dist((x0, y0), (x1, y1))
        aside = math.sqrt((length + 8) ** 2 - length ** 2) / 2 / length
        corner = [(x0 + x1) / 2 + aside * (y0 - y1), (y0 + y1) / 2 + aside * (x1 - x0), height(to_go[route[1]] + length / 2)]
        segments[route[0]] = {"from": route[0], "to": route[1], "via": [corner]}
    entries, entered, landed_s, aircraft = [route[0] for route in routes.values()], {}, -math.inf, []
    for number, wanted_s in enumerate(sorted(rng.uniform(0, 3600) for _ in range(30))):
        entry, is_heavy = rng.choice(entries), rng.random() < 0.15
        landed_s = max(wanted_s, landed_s + (110 if aircraft and aircraft[-1]["wake"] == "H" else 80))
        # Each has up to five minutes to lose in the area, so that constant speeds do not keep them apart.
        entered[entry] = max(landed_s - 3600 * to_go[entry] / 230 - rng.uniform(0, min(300, 5.5 * to_go[entry])), entered.get(entry, -math.inf) + 90)
        landed_s = max(landed_s, entered[entry] + 3600 * to_go[entry] / 240)
        aircraft.append({"id": str(number), "from": entry, "to": "RUNWAY", "start_s": entered[entry], "arrive_s": landed_s,
                         "min_kt": 170, "max_kt": 250, "wake": "H" if is_heavy else "M"})
    separation = {"horizontal_nm": 3, "pairs": [{"leader": "H", "follower": follower, "horizontal_nm": miles} for follower, miles in [("H", 4), ("M", 5)]]}
    waypoints = {name: [*place, height(to_go[name])] for name, place in places.items()}
    return saved(f"{airport}-{seed}", waypoints=waypoints, segments=list(segments.values()), separation=separation, aircraft=aircraft)


def examples():
    for path, method in itertools.product(sorted((ROOT / "fixtures/routing").glob("*.json")), ["branch-and-cut", "stacked"]):
        show(f"{path.stem}, {method}", min((atm("route", path, "--method", method) for _ in range(5)), key=lambda result: result["wall_s"]), *FIELDS)


def flows():
    for count, seed in [(10, seed) for seed in range(10)] + list(itertools.product([20, 40], range(3))):
        show(f"{count} aircraft, seed {seed}", atm("route", crossing_flows(count, seed), "--gap", 0.005, "--time-limit", 10), *FIELDS)


def stacked():
    for seed, method in itertools.product(range(3), ["branch-and-cut", "stacked"]):
        show(f"6 aircraft, seed {seed}, {method}", atm("route", crossing_flows(6, seed), "--method", method), *FIELDS)


def arrivals():
    for seed in range(10):
        problem = real_arrivals("ESSA", "01L", ["ELTOK3J", "HAMMAR3J", "NILUG2J", "XILAN3J"], seed)
        result = atm("route", problem, "--time-limit", os.environ.get("ATM_LIMIT", 60))
        result["changing_speed"] = sum(len(one["advisories"]) > 1 for one in result.get("aircraft", []))
        show(f"Arlanda, seed {seed}", result, *FIELDS, "changing_speed")


run_sections(examples, flows, stacked, arrivals)
