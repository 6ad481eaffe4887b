#!/usr/bin/env python3
"""Gives our files to the field's tools: `traffic` loads the CSV, and BlueSky flies the scenario.

It needs `pip install traffic bluesky-simulator`, and fails if a tool does not get what we wrote.
"""
import csv, pathlib

from timing import SCRATCH, atm, run_sections

FLIGHTS = 6


def written(ending):
    """A few flights, as made up and then planned."""
    day, plan = (pathlib.Path(SCRATCH.name, name) for name in ("day.csv", f"plan.{ending}"))
    if not day.exists():
        atm("generate", "day", "--flights", 400, "--out", day)
        rows = list(csv.reader(open(day)))
        starts = {row[0]: float(row[1]) for row in reversed(rows[1:])}
        kept = sorted(starts, key=starts.get)[200:200 + FLIGHTS]
        csv.writer(day.open("w", newline="")).writerows([rows[0], *(row for row in rows if row[0] in kept)])
    atm("deconflict", day, "--out", plan)
    return plan


def traffic():
    import pandas
    from traffic.core import Traffic

    table = pandas.read_csv(written("csv"))
    table["timestamp"] = pandas.to_datetime(table["timestamp"], unit="s", utc=True)
    flights = list(Traffic(table))
    assert len(flights) == FLIGHTS and sum(len(flight) for flight in flights) == len(table)
    print(f"traffic: {len(flights)} flights, the first of {flights[0].duration} over {flights[0].distance():.0f} NM")


def bluesky():
    import bluesky as simulator, numpy
    from bluesky.tools.geo import kwikdist

    rows = list(csv.DictReader(open(written("csv"))))
    start_s = min(float(row["timestamp"]) for row in rows)
    column = lambda name, flight: [float(row[name]) for row in rows if flight.endswith(row["flight_id"].upper().replace("-", "_"))]
    simulator.init(mode="sim", detached=True, workdir=SCRATCH.name)
    simulator.stack.stack(f"IC {written('scn')}")
    simulator.sim.step()
    simulator.stack.stack("DT 1;OP;FF")
    errors = {}
    while simulator.sim.simt < 3600:
        simulator.sim.step()
        for place, flight in enumerate(simulator.traf.id if simulator.sim.simt % 60 < 1 else []):
            times = numpy.append(numpy.arange(-900, 900), 0) + start_s + simulator.sim.simt
            # Between points a flight follows the great circle.
            north, east = (numpy.radians(column(name, flight)) for name in ("latitude", "longitude"))
            corners = numpy.cos(north) * numpy.cos(east), numpy.cos(north) * numpy.sin(east), numpy.sin(north)
            x, y, z = (numpy.interp(times, column("timestamp", flight), axis) for axis in corners)
            planned = numpy.degrees([numpy.arctan2(z, numpy.hypot(x, y)), numpy.arctan2(y, x)])
            miles = kwikdist(*planned, simulator.traf.lat[place], simulator.traf.lon[place])
            errors.setdefault(flight, []).append((miles.min(), miles[-1]))
    aside, apart = numpy.max(sum(errors.values(), []), axis=0)
    print(f"BlueSky: {len(errors)} flights for an hour, at worst {aside:.1f} NM off their tracks and {apart:.0f} NM from their planned places")
    # Its A320 keeps its own limits on speed and climb, so the track is tested, and that each gets along it.
    assert len(errors) == FLIGHTS and aside < 5 and apart < 40


run_sections(traffic, bluesky)
