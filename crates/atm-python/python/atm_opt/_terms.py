"""Costs and constraints of the user's own."""

from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import NamedTuple

from . import _native


class Assessment(NamedTuple):
    """What a flight term says of a trajectory. A plain number stands for its cost."""

    cost: float = 0.0
    """Zero or more, in the unit of `shift_cost`."""
    excess: float = 0.0
    """By how much a constraint is broken. Above zero, the trajectory is forbidden."""


_Term = Callable[[_native.PlannedFlight], object]


def add_flight_terms(call: _native.Call, terms: Iterable[_Term] | Mapping[str, _Term]) -> None:
    """A term in a list is named after its function."""
    if not isinstance(terms, Iterable):
        raise TypeError("flight_terms must be a list of functions, or a dict of them by name")
    if isinstance(terms, Mapping):
        named = list(terms.items())
    else:
        named = [(getattr(term, "__name__", type(term).__name__), term) for term in terms]
    for name, term in named:
        if not callable(term):
            raise TypeError(f"flight_terms: {term!r} is not a function")
        call.add_flight_term(name, _assessing(name, term))


def _assessing(name: str, term: _Term) -> Callable[[_native.PlannedFlight], Assessment]:
    def assess(flight: _native.PlannedFlight) -> Assessment:
        answer = term(flight)
        if isinstance(answer, Assessment):
            return answer
        if isinstance(answer, Real):
            return Assessment(float(answer))
        raise TypeError(f"the flight term {name} gave {answer!r}, not a cost or an Assessment")

    return assess
