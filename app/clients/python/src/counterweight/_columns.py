"""Turns a column of any library into numbers, dates or categories. None of those libraries is required."""
from __future__ import annotations

import datetime
import decimal
import enum
import importlib.util
import itertools
import math
import numbers
import re
import sys
from array import array
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

DAY = datetime.timedelta(days=1)
EPOCH = datetime.datetime(1970, 1, 1)

# A double cannot tell whole numbers apart from here on, so these go as their digits.
LONG = 2 ** 53


class Kind(enum.IntEnum):
    NUMBERS = 0
    DATES = 1
    CATEGORIES = 2
    LABELLED = 3
    SINGLES = 4
    STRINGS = 5
    LONG_INTEGERS = 6
    ORDERED = 7


class Column(NamedTuple):
    """The values are a buffer of doubles, with NaN for missing. Dates are days since 1970, and any labels are positions among the levels."""

    kind: Kind
    levels: Sequence[str]
    values: Any

    def decoded(self) -> list[Any]:
        if self.kind in (Kind.CATEGORIES, Kind.STRINGS, Kind.LONG_INTEGERS, Kind.ORDERED):
            return [None if math.isnan(code) else self.levels[int(code)] for code in self.values]
        return list(self.values.tolist())


def encode(source: Any) -> Column:
    dtype = getattr(source, "dtype", None)
    kind = getattr(dtype, "kind", None)
    # NumPy, pandas and Polars name a type in dtype, and Arrow in type.
    declared = str(getattr(source, "type", "") if dtype is None else dtype).lower()
    if declared.startswith("enum") or declared == "category" or (declared.startswith("dictionary") and "ordered=1" in declared):
        return _ordered(source)
    if declared.startswith(("categor", "dictionary")):
        return _categories(_listed(source), Kind.CATEGORIES)
    column = _encode_values(source, kind)
    singles = re.fullmatch(r"float32|float(\[pyarrow])?", declared) or (not declared and _are_singles(source))
    return column._replace(kind=Kind.SINGLES) if singles and column.kind == Kind.NUMBERS else column


def _are_singles(values: Iterable[Any]) -> bool:
    return any(type(value).__name__ == "float32" for value in itertools.islice(values, 100))


def _listed(source: Any) -> list[Any]:
    return list(next((getattr(source, method)() for method in ("to_pylist", "tolist", "to_list") if hasattr(source, method)), source))


def _ordered(source: Any) -> Column:
    """Keeps the order of the categories, in which results list them. Two of them, such as 1 and "1", may have one label."""
    if hasattr(source, "cat") and hasattr(source, "iloc"):
        source = source.cat.remove_unused_categories()
        known = _categories(_listed(source.cat.categories), Kind.ORDERED)
        return known._replace(values=sys.modules["numpy"].array([*known.values, math.nan])[source.cat.codes.to_numpy()])
    values = [_plain(value) for value in _listed(source)]
    seen = set(values) - {None}
    used = [category for category in _in_order(source) if category in seen]
    coded = _categories([*used, *values], Kind.ORDERED)
    return coded._replace(values=coded.values[len(used):])


def _in_order(source: Any) -> list[Any]:
    """Returns the categories of Polars' enumeration, or of each of the dictionaries of an Arrow column."""
    if hasattr(getattr(source, "dtype", None), "categories"):
        return _listed(source.dtype.categories)
    arrow = sys.modules["pyarrow"].array(source) if hasattr(source, "iloc") else source
    return [category for chunk in getattr(arrow, "chunks", [arrow]) for category in chunk.dictionary.to_pylist()]


def _doubles(source: Any, kind: str | None) -> Any:
    """Returns a library's plain numbers as a NumPy array, which is the library's own memory wherever it can be, or else None."""
    declared = str(getattr(source, "dtype", None) or getattr(source, "type", "")).lower()
    if kind is None and re.fullmatch(r"(u?int|float)(8|16|32|64)?|double", declared) and importlib.util.find_spec("numpy"):
        source = source.to_numpy(zero_copy_only=False) if hasattr(source, "to_pylist") else source.to_numpy()
    elif kind not in ("f", "i", "u") or not hasattr(source, "__array__") or type(source).__name__ == "MaskedArray":
        return None
    elif hasattr(source, "to_numpy"):
        source = source.to_numpy() if type(source.dtype).__module__.startswith("numpy") else source.to_numpy("float64", na_value=math.nan)
    doubles = source.astype("float64", order="C", copy=False)
    return None if "int" in declared and (abs(doubles) >= LONG).any() else doubles


def _encode_values(source: Any, kind: str | None) -> Column:
    if (doubles := _doubles(source, kind)) is not None:
        return Column(Kind.NUMBERS, (), doubles)
    if kind in ("M", "m") and not hasattr(source, "to_numpy"):
        # NumPy lists nanoseconds as plain integers.
        source = source.astype("datetime64[us]" if kind == "M" else "timedelta64[us]")
    return _of_values(_listed(source))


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
    if all(type(value) is int or (isinstance(value, decimal.Decimal) and value == int(value)) for value in seen):
        return _categories(values, Kind.LONG_INTEGERS)
    return _categories(values, Kind.CATEGORIES if all(isinstance(value, bool) for value in seen) else Kind.STRINGS)


def _plain(value: Any) -> Any:
    """Returns a value as one of Python's own, with None for every way of being missing and a duration in days."""
    value = value.as_py() if hasattr(value, "as_py") else value
    unit = getattr(getattr(value, "dtype", None), "kind", None)
    if unit in ("M", "m"):
        value = value.astype("datetime64[us]" if unit == "M" else "timedelta64[us]")
    if unit is not None:
        value = value.item()
    if value is None or type(value).__name__ == "NAType" or value != value:
        return None
    if type(value).__name__ == "Period":
        return value.start_time
    return value / DAY if isinstance(value, datetime.timedelta) else value


def _is_number(value: object) -> bool:
    if isinstance(value, (int, decimal.Decimal)):
        return not isinstance(value, bool) and (-LONG < value < LONG or value % 1 != 0)
    return isinstance(value, numbers.Real)


def _days(date: datetime.date) -> float:
    if not isinstance(date, datetime.datetime):
        return date.toordinal() - EPOCH.toordinal()
    return (date.replace(tzinfo=None) - (date.utcoffset() or datetime.timedelta()) - EPOCH) / DAY


def _categories(values: Iterable[Any], kind: Kind) -> Column:
    levels: dict[str, int] = {}
    plain = (value if type(value) is str else _plain(value) for value in values)
    codes = array("d", (math.nan if value is None else levels.setdefault(label(value), len(levels)) for value in plain))
    return Column(kind, list(levels), codes)


def label(value: object) -> str:
    """Spells a level or a flag's value. A whole number has no decimals, since one missing value makes floats of a column's integers."""
    if isinstance(value, bool):
        return str(value).lower()
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)
