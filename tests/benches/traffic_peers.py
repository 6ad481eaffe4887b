#!/usr/bin/env python3
"""Times two other detectors on the reference data, for docs/benchmarks.md.

usage: ATM_DATA=FOLDER traffic_peers.py

It needs `pip install bluesky-simulator traffic 'pandas<3'`.
"""
import os, pathlib, time, types

import numpy as np
import pandas as pd
import pyproj
from bluesky.traffic.asas import cstatebased
from traffic.core import Traffic

DATA = pathlib.Path(os.environ["ATM_DATA"])
NM, FT = 1852.0, 0.3048


def bluesky(step_s=300):
    """Its C++ detector on a snapshot of the European day every five minutes, looking as far ahead."""
    points = pd.read_csv(DATA / "europe-day/europe-30k.csv.gz")
    legs = points.join(points.groupby("flight_id").shift(-1), rsuffix="_end").dropna()
    geod, spent, pairs = pyproj.Geod(ellps="WGS84"), 0.0, set()
    for now in np.arange(points.timestamp.min(), points.timestamp.max(), step_s):
        on = legs[(legs.timestamp <= now) & (now < legs.timestamp_end)]
        on = on.assign(span=on.timestamp_end - on.timestamp)
        on = on.assign(share=(now - on.timestamp) / on.span, climb=on.altitude_end - on.altitude)
        on = on[on.altitude + on.share * on.climb >= 10000]
        if len(on) < 2:
            continue
        course, _, metres = geod.inv(on.longitude.values, on.latitude.values, on.longitude_end.values, on.latitude_end.values)
        lon, lat, back = geod.fwd(on.longitude.values, on.latitude.values, course, metres * on.share.values)
        states = types.SimpleNamespace(
            id=list(on.flight_id), lat=lat, lon=lon, trk=(back + 180) % 360, gs=metres / on.span.values,
            alt=(on.altitude + on.share * on.climb).values * FT, vs=(on.climb / on.span).values * FT,
        )
        # 999 ft, since in metres adjacent levels are sometimes less than 1,000 ft apart.
        zone = [np.full(len(on), value) for value in (5 * NM, 999 * FT, float(step_s))]
        start = time.perf_counter()
        found = cstatebased.detect(states, states, *zone)[0]
        spent += time.perf_counter() - start
        pairs |= {tuple(sorted(pair)) for pair in found}
    listed = pd.read_csv(DATA / "europe-day/pairs-en-route.csv")
    true = set(zip(listed.flight_a, listed.flight_b))
    print(f"bluesky: {spent:.1f} s in the detector, {len(pairs)} pairs, {len(pairs & true)} of the {len(true)} listed")


def toolbox():
    """Its closest points of approach in ten minutes of the Swiss day."""
    points = pd.read_csv(DATA / "switzerland/switzerland.csv.gz", parse_dates=["timestamp"], dtype={"icao24": str})
    part = Traffic(points[(points.timestamp.dt.hour == 11) & (points.timestamp.dt.minute < 10)]).assign_id().eval()
    projection = pyproj.Proj(proj="laea", lat_0=46.8, lon_0=8.2)
    start = time.perf_counter()
    found = part.closest_point_of_approach(5 * NM, 1000, projection=projection, max_workers=1).data
    spent = time.perf_counter() - start
    lost = found[(found.lateral < 5) & (found.vertical < 1000)]
    pairs = {tuple(sorted(pair)) for pair in zip(lost.flight_id_x, lost.flight_id_y)}
    print(f"traffic: {spent:.1f} s for {len(part)} flights from 11:00 to 11:10, {len(pairs)} pairs")


if __name__ == "__main__":
    bluesky()
    toolbox()
