"""Air traffic optimisation: conflict-free 4D trajectories, with independent checkers.

Each command of the program `atm` is a function here. Its flags are keywords, and the fields of its
JSON are attributes of the result.

    day = atm_opt.generate("day", flights=1000).traffic
    found = atm_opt.detect(day, floor_ft=10_000)
    result = atm_opt.deconflict(day, floor_ft=10_000, time_limit=30)
    result.status, result.cost, result.plan
"""

from ._commands import (
    area,
    arrivals,
    compare,
    deconflict,
    descent,
    detect,
    freeflight,
    generate,
    landing,
    loads,
    paths,
    replay,
    risk,
    route,
    slots,
    verify,
)
from ._errors import (
    AmbiguousInputError,
    AtmError,
    AtmWarning,
    FileError,
    InputError,
    InternalError,
    TooLargeError,
)
from ._live import LiveAnswer, LivePlan
from ._native import VERSION, PlannedFlight
from ._progress import Progress
from ._result import Result
from ._terms import Assessment

__version__ = VERSION

__all__ = [
    "AmbiguousInputError",
    "Assessment",
    "AtmError",
    "AtmWarning",
    "FileError",
    "InputError",
    "InternalError",
    "LiveAnswer",
    "LivePlan",
    "PlannedFlight",
    "Progress",
    "Result",
    "TooLargeError",
    "area",
    "arrivals",
    "compare",
    "deconflict",
    "descent",
    "detect",
    "freeflight",
    "generate",
    "landing",
    "loads",
    "paths",
    "replay",
    "risk",
    "route",
    "slots",
    "verify",
]
