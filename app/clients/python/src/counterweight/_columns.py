"""Turns a column of any library into numbers, dates or categories. No such library is imported."""
from __future__ import annotations

import datetime
import decimal
import enum
import math
import numbers
from array import array
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

DAY = datetime.timedelta(days=1)
EPOCH = datetime.datetime(1970, 1, 1)

# A double cannot tell whole numbers apart from here on, so these are identifiers and go as categories.
LONG = 2 ** 53


class Kind(enum.IntEnum):
    NUMBERS = 0
    DATES = 1
    CATEGORIES = 2


class Column(NamedTuple):
    """Dates are days since 1970, and categories are positions among the levels. NaN is missing."""

    kind: Kind
    levels: Sequence[str]
    values: array[float]

    def decoded(self) -> list[Any]:
        if self.kind == Kind.CATEGORIES:
            return [None if math.isnan(code) else self.levels[int(code)] for code in self.values]
        return self.values.tolist()


def encode(source: Any) -> Column:
    dtype = getattr(source, "dtype", None)
    kind = getattr(dtype, "kind", None)
    if getattr(dtype, "name", None) == "category":
        return _categories(source.tolist())
    if hasattr(source, "__array__") and kind == "f" and type(source).__name__ != "MaskedArray":
        doubles = source.to_numpy("float64", na_value=math.nan) if hasattr(source, "to_numpy") else source.astype("float64")
        return Column(Kind.NUMBERS, (), array("d", doubles.tobytes()))
    if kind in ("M", "m") and not hasattr(source, "to_numpy"):
        # NumPy lists nanoseconds as plain integers.
        source = source.astype("datetime64[us]" if kind == "M" else "timedelta64[us]")
    return _of_values(source.tolist() if hasattr(source, "tolist") else source.to_list() if hasattr(source, "to_list") else list(source))


def _of_values(values: list[Any]) -> Column:
    types = set(map(type, values))
    if types <= {float} or (types == {int} and -LONG < min(values) and max(values) < LONG):
        return Column(Kind.NUMBERS, (), array("d", values))
    values = [_plain(value) for value in values]
    seen = [value for value in values if value is not None]
    if all(_is_number(value) for value in seen):
        return Column(Kind.NUMBERS, (), array("d", (math.nan if value is None else float(value) for value in values)))
    if all(isinstance(value, datetime.date) for value in seen):
        return Column(Kind.DATES, (), array("d", (math.nan if value is None else _days(value) for value in values)))
    return _categories(values)


def _plain(value: Any) -> Any:
    """Returns a value as one of Python's own, with None for every way of being missing and a duration in days."""
    unit = getattr(getattr(value, "dtype", None), "kind", None)
    if unit in ("M", "m"):
        value = value.astype("datetime64[us]" if unit == "M" else "timedelta64[us]")
    if unit is not None:
        value = value.item()
    if value is None or type(value).__name__ == "NAType" or value != value:
        return None
    return value / DAY if isinstance(value, datetime.timedelta) else value


def _is_number(value: object) -> bool:
    if isinstance(value, int):
        return not isinstance(value, bool) and abs(value) < LONG
    return isinstance(value, (numbers.Real, decimal.Decimal))


def _days(date: datetime.date) -> float:
    if not isinstance(date, datetime.datetime):
        return date.toordinal() - EPOCH.toordinal()
    return (date.replace(tzinfo=None) - (date.utcoffset() or datetime.timedelta()) - EPOCH) / DAY


def _categories(values: Iterable[Any]) -> Column:
    levels: dict[str, int] = {}
    plain = (value if type(value) is str else _plain(value) for value in values)
    codes = array("d", (math.nan if value is None else levels.setdefault(label(value), len(levels)) for value in plain))
    return Column(Kind.CATEGORIES, list(levels), codes)


def label(value: object) -> str:
    """Spells a level or a flag's value. A whole number has no decimals, since one missing value makes floats of a column's integers."""
    if isinstance(value, bool):
        return str(value).lower()
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)
