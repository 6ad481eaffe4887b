"""The program `atm`."""

import sys

from . import _native


def main() -> int:
    """Runs the command line, and gives the exit code."""
    return _native.run_program(["atm", *sys.argv[1:]])
