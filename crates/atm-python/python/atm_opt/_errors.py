"""Exceptions and warnings."""

import re
import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class AtmError(Exception):
    """Any error of this package. A problem without a solution is none: see the result's status."""


class InputError(AtmError, ValueError):
    """A setting or an input is wrong. The message names the place and the cause."""

    kind: str = "invalid"
    """Such as `out_of_range`, `unknown_name`, `duplicate`, `missing` or `malformed`."""
    flight: str | None = None
    """The flight or aircraft at fault."""
    row: int | None = None
    """The line of a file or the row of a data frame, counted from 1."""
    field: str | None = None
    """The column, or the path to the field of a problem."""


class AmbiguousInputError(InputError):
    """The input can be read in more than one way. The message names the keyword that says which."""


class TooLargeError(InputError):
    """The input is past a limit on size, which the keyword `size_limit` can raise."""


class FileError(InputError, OSError):
    """The system could not open, read or write a file."""


class InternalError(AtmError, RuntimeError):
    """A solver or a check failed. The fault is this package's."""


class AtmWarning(UserWarning):
    """Something was dropped from the input, or the answer may not be what was meant."""


_TYPES = {"ambiguous": AmbiguousInputError, "too_large": TooLargeError, "io": FileError}


def input_error(
    message: str, kind: str, flight: str | None, row: int | None, field: str | None
) -> InputError:
    """The exception for an error of the library, whose kind is spelt as `OutOfRange`."""
    kind = re.sub(r"\B(?=[A-Z])", "_", kind).lower()
    error = _TYPES.get(kind, InputError)(message)
    error.kind = kind
    error.flight = flight
    error.row = row
    error.field = field
    return error


def warn(notes: Iterable[str]) -> None:
    """Gives each note once, as a warning about the user's line of code."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level += 1
        frame = frame.f_back
    for text in dict.fromkeys(note.removeprefix("warning: ") for note in notes):
        warnings.warn(text, AtmWarning, stacklevel=level)
