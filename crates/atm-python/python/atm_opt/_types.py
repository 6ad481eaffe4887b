"""What the functions take."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias

from ._native import PlannedFlight
from ._progress import Progress
from ._terms import Assessment


class DataFrame(Protocol):
    """A data frame of pandas or polars."""

    @property
    def columns(self) -> object: ...


class HasData(Protocol):
    """A `Traffic` or a `Flight` of the `traffic` toolbox."""

    @property
    def data(self) -> DataFrame: ...


Path: TypeAlias = str | os.PathLike[str]
# A dict stands for a JSON file, and a data frame for a table.
Input: TypeAlias = Path | Mapping[str, Any] | DataFrame | HasData
Pairs: TypeAlias = Mapping[str, str | float] | str
FlightTerm: TypeAlias = Callable[[PlannedFlight], float | Assessment]
FlightTerms: TypeAlias = Sequence[FlightTerm] | Mapping[str, FlightTerm]
ShowProgress: TypeAlias = bool | Callable[[Progress], object] | None
