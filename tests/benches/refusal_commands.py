#!/usr/bin/env python3
"""Times how soon an input past a limit on size is refused, for docs/benchmarks.md.

It needs no data. Build first with `cargo build --release`.
"""

import gzip
import json
import os
import pathlib
import subprocess
import sys
import time

from timing import ATM, SCRATCH, atm

HEADER = "flight_id,timestamp,latitude,longitude,altitude\n"
INPUT = pathlib.Path(SCRATCH.name, "input")
MESSAGE = pathlib.Path(SCRATCH.name, "message")


def refused(label: str, command: str) -> None:
    start = time.perf_counter()
    with MESSAGE.open("w") as message:
        child = subprocess.Popen([ATM, command, INPUT], stderr=message)
    _, _, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start
    if "--size-limit" not in MESSAGE.read_text():
        sys.exit(f"{label}: it met no limit: {MESSAGE.read_text()}")
    print(f"{label}: refused after {seconds:.2f} s, {usage.ru_maxrss / 1024:.0f} MB", flush=True)


def main() -> None:
    INPUT.write_text(f"{HEADER}A,1000000000,47,8,35000\nA,4200000000,48,9,35000\n")
    refused("two points a century apart", "detect")

    ten_megabytes = gzip.compress(b"\n" * 10**7)
    INPUT.write_bytes(gzip.compress(HEADER.encode()) + 410 * ten_megabytes)
    refused("a gzip file that unpacks to 4.1 GB", "detect")

    with INPUT.open("w") as file:
        file.write(HEADER)
        for number in range(10**6):
            file.write(f"F{number},1700000000,47,8,35000\nF{number},1700000600,48,8,35000\n")
    refused("a million aircraft on one spot", "detect")

    atm("generate", "circle", "--aircraft", 10, "--out", INPUT)
    problem = json.loads(INPUT.read_text())
    problem["grid"] |= {"step_nm": 1, "step_ft": 100, "longest_arc_nm": 10}
    INPUT.write_text(json.dumps(problem))
    refused("a free-flight grid of 1 NM and 100 ft", "freeflight")


if __name__ == "__main__":
    main()
