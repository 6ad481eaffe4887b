#!/usr/bin/env python3
"""Times the Python package on a data frame of the European day, beside the program on its file.

usage: ATM_DATA=FOLDER [ATM=PROGRAM] data_frames.py

Build both for release. The program stands for the library call: it reads plain CSV, and writes its
result to /dev/null. The package is timed from a loaded frame to the result's frame. Its memory is
what the call adds to the peak of a process that holds the frame. It needs Linux.
"""

import gzip
import os
import pathlib
import subprocess
import sys
import time
import warnings

from timing import ATM, SCRATCH, timed

RUNS = 7
FLOOR_FT = 10_000
# With a limit on iterations, both do the same search.
JOBS: dict[str, tuple[str, dict[str, int]]] = {
    "detect": ("episodes", {}),
    "deconflict": ("plan", {"iteration_limit": 20_000}),
}


def megabytes(field: str) -> float:
    lines = pathlib.Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def call_package(command: str, path: str) -> None:
    """Prints the seconds and the megabytes of one call, in a process of its own."""
    import atm_opt
    import pandas

    warnings.simplefilter("ignore", atm_opt.AtmWarning)
    frame = pandas.read_csv(path)
    frame["timestamp"] = pandas.to_datetime(frame["timestamp"], unit="s", utc=True)
    attribute, settings = JOBS[command]
    # This resets the peak.
    pathlib.Path("/proc/self/clear_refs").write_text("5")
    before = megabytes("VmRSS")
    start = time.perf_counter()
    getattr(getattr(atm_opt, command)(frame, floor_ft=FLOOR_FT, **settings), attribute)
    print(time.perf_counter() - start, megabytes("VmHWM") - before)


def package(command: str, path: pathlib.Path) -> tuple[float, float]:
    seconds, added = subprocess.check_output([sys.executable, __file__, command, path]).split()
    return float(seconds), float(added)


def program(command: str, path: pathlib.Path) -> tuple[float, float]:
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in JOBS[command][1].items()]
    _, seconds, peak = timed(ATM, command, path, "--floor-ft", FLOOR_FT, "--out=/dev/null", *flags)
    return seconds, peak


def main() -> None:
    packed = pathlib.Path(os.environ["ATM_DATA"], "europe-day/europe-30k.csv.gz")
    path = pathlib.Path(SCRATCH.name, "day.csv")
    path.write_bytes(gzip.decompress(packed.read_bytes()))
    for command in JOBS:
        program_s, program_mb = min(program(command, path) for _ in range(RUNS))
        package_s, package_mb = min(package(command, path) for _ in range(RUNS))
        print(
            f"{command}: {package_s:.3f} s and {package_mb:.0f} MB from a frame,",
            f"{program_s:.3f} s and {program_mb:.0f} MB from a file;",
            f"{package_s / program_s:.2f} times the time,",
            f"{package_mb / program_mb:.2f} times the memory",
        )


if __name__ == "__main__":
    if sys.argv[1:]:
        call_package(*sys.argv[1:])
    else:
        main()
