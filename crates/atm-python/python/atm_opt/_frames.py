"""Data frames as columns for the library, and back. Nothing here goes row by row.

pandas and polars are imported only when they are needed, so that the program starts quickly.
"""

from __future__ import annotations

import sys
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ._errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

# The title, the kind, 64-bit values, and the texts of which those are codes.
Column = tuple[str, str, Any, list[str]]

# The whole number that marks a missing value, as it marks NumPy's missing times.
_MISSING = -(2**63)
# The library counts nanoseconds in 64 bits.
_YEARS = range(1678, 2262)


@dataclass(frozen=True)
class Style:
    """What a result's frames take over from the input."""

    library: str = "pandas"
    zones: dict[str, Any] = field(default_factory=dict)
    """By title, the zone of each column of datetimes; `None` if it has none."""
    categories: frozenset[str] = frozenset()
    """The titles of the categorical columns."""


def columns_of(value: object, name: str) -> tuple[list[Column], Style] | None:
    """`None` unless it is a data frame, or holds one as the `traffic` toolbox's objects do."""
    pandas = sys.modules.get("pandas")
    polars = sys.modules.get("polars")
    if pandas and isinstance(value, pandas.DataFrame):
        return _of_pandas(value, name)
    if polars and isinstance(value, polars.DataFrame | polars.LazyFrame):
        return _of_polars(value.lazy().collect(), name)
    data = getattr(value, "data", None)
    return _of_pandas(data, name) if pandas and isinstance(data, pandas.DataFrame) else None


def frame_of(columns: list[Column], style: Style) -> pd.DataFrame | pl.DataFrame:
    if style.library == "polars":
        import polars as pl

        return pl.DataFrame([_to_polars(column, style) for column in columns])
    import pandas as pd

    return pd.concat([_to_pandas(column, style) for column in columns], axis="columns")


def _check_years(name: str, title: str, extremes: list[Any]) -> None:
    for moment in extremes:
        if moment.year not in _YEARS:
            raise InputError(f"{name}: column {title}: {moment} is outside the years 1678 to 2261")


def _of_pandas(frame: pd.DataFrame, name: str) -> tuple[list[Column], Style]:
    import pandas as pd

    series = {}
    for level, title in enumerate(frame.index.names):
        index = frame.index.get_level_values(level)
        holds_times = isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex)
        if (title is not None or holds_times) and title not in frame.columns:
            series["index" if title is None else str(title)] = pd.Series(index)
    titled = [*series.items(), *((str(title), column) for title, column in frame.items())]
    # Such as Python's own datetimes, in a column of objects.
    titled = [(title, column.infer_objects()) for title, column in titled]
    style = Style(
        zones={title: column.dt.tz for title, column in titled if column.dtype.kind == "M"},
        categories=frozenset(title for title, column in titled if column.dtype == "category"),
    )
    return [_pandas_column(name, title, column) for title, column in titled], style


def _pandas_column(name: str, title: str, series: pd.Series[Any]) -> Column:
    import numpy as np
    import pandas as pd

    match series.dtype.kind:
        case "f":
            return title, "number", series.to_numpy(np.float64, na_value=np.nan), []
        case "b":
            return (
                title,
                "boolean",
                series.astype("Int64").to_numpy(np.int64, na_value=_MISSING),
                [],
            )
        case "i":
            return (
                title,
                "integer",
                series.astype("Int64").to_numpy(np.int64, na_value=_MISSING),
                [],
            )
        case "u" if not (series >= 2**63).any():
            return _pandas_column(name, title, series.astype("Int64"))
        case "M":
            times = pd.DatetimeIndex(series)
            _check_years(name, title, [end for end in (times.min(), times.max()) if pd.notna(end)])
            in_utc = times.tz_convert(None) if times.tz else times
            return title, "instant", in_utc.to_numpy("datetime64[ns]").view(np.int64), []
        case "m":
            return title, "duration", series.to_numpy("timedelta64[ns]").view(np.int64), []
    try:
        codes, values = series.factorize()
    except (TypeError, NotImplementedError):
        # Lists and the like cannot be hashed.
        codes, values = series.map(str).factorize()
    return title, "text", codes.astype(np.int64), [_text(value) for value in values.tolist()]


def _text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _to_pandas(column: Column, style: Style) -> pd.Series[Any]:
    import numpy as np
    import pandas as pd

    title, kind, data, texts = column
    if kind == "number":
        return pd.Series(np.frombuffer(data, np.float64), name=title)
    whole = np.frombuffer(data, np.int64)
    is_missing = whole == _MISSING
    series: pd.Series[Any]
    if kind == "text":
        series = pd.Series(pd.Series([*texts, None]).array.take(np.where(is_missing, -1, whole)))
        series = series.astype("category") if title in style.categories else series
    elif kind == "duration":
        series = pd.Series(whole.view("timedelta64[ns]"))
    elif kind == "instant":
        in_utc = pd.Series(whole.view("datetime64[ns]")).dt.tz_localize("UTC")
        series = in_utc.dt.tz_convert(style.zones.get(title, "UTC"))
    elif is_missing.any():
        series = pd.Series(pd.arrays.IntegerArray(whole, is_missing))
        series = series.astype("boolean") if kind == "boolean" else series
    else:
        series = pd.Series(whole != 0 if kind == "boolean" else whole)
    return series.rename(title)


def _of_polars(frame: pl.DataFrame, name: str) -> tuple[list[Column], Style]:
    import polars as pl

    types = frame.schema.items()
    style = Style(
        "polars",
        {title: kind.time_zone for title, kind in types if isinstance(kind, pl.Datetime)},
        frozenset(title for title, kind in types if isinstance(kind, pl.Categorical | pl.Enum)),
    )
    return [_polars_column(name, series) for series in frame], style


def _polars_column(name: str, series: pl.Series) -> Column:
    import polars as pl

    def whole(kind: str, values: pl.Series, texts: list[str]) -> Column:
        return series.name, kind, values.cast(pl.Int64).fill_null(_MISSING).to_numpy(), texts

    kind = series.dtype
    if kind.is_float() or kind.is_decimal():
        return series.name, "number", series.cast(pl.Float64).to_numpy(), []
    if kind == pl.Boolean:
        return whole("boolean", series, [])
    if (
        kind.is_integer()
        and series.cast(pl.Int64, strict=False).null_count() == series.null_count()
    ):
        return whole("integer", series, [])
    if kind == pl.Datetime:
        _check_years(name, series.name, [end for end in (series.min(), series.max()) if end])
        return whole("instant", series.dt.cast_time_unit("ns"), [])
    if kind == pl.Duration:
        return whole("duration", series.dt.cast_time_unit("ns"), [])
    if kind.is_nested() or kind in (pl.Object, pl.Binary):
        # No reader has a use for these.
        series = pl.Series(series.name, dtype=pl.String).extend_constant(None, len(series))
    texts = series.cast(pl.String)
    distinct = texts.drop_nulls().unique()
    return whole("text", texts.cast(pl.Enum(distinct)).to_physical(), distinct.to_list())


def _to_polars(column: Column, style: Style) -> pl.Series:
    import numpy as np
    import polars as pl

    title, kind, data, texts = column
    if kind == "number":
        return pl.Series(title, np.frombuffer(data, np.float64), nan_to_null=True)
    whole = pl.Series(title, np.frombuffer(data, np.int64)).replace(_MISSING, None)
    match kind:
        case "text":
            series = pl.Series(title, texts, pl.String).gather(whole)
            return series.cast(pl.Categorical) if title in style.categories else series
        case "instant":
            zone = style.zones.get(title, "UTC")
            times = whole.cast(pl.Datetime("ns"))
            return times.dt.replace_time_zone("UTC").dt.convert_time_zone(zone) if zone else times
        case "duration":
            return whole.cast(pl.Duration("ns"))
        case "boolean":
            return whole.cast(pl.Boolean)
    return whole
