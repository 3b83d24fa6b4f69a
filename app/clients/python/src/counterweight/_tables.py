"""The tables of pandas, Polars and Arrow, and mappings of columns, behind one face. No such library is imported unless a table came from it."""
from __future__ import annotations

import importlib
import importlib.util
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ._columns import Column, Kind
from ._errors import InputError


def is_table(value: object) -> bool:
    if isinstance(value, Mapping):
        return all(hasattr(column, "__len__") and not isinstance(column, (str, bytes, Mapping)) for column in value.values())
    return _is_pandas(value) or any(hasattr(type(value), method) for method in ("get_column", "from_pydict", "sink_parquet"))


def _is_pandas(value: object) -> bool:
    return hasattr(type(value), "iloc") and hasattr(type(value), "columns")


def is_series(value: object) -> bool:
    """Returns whether it is a column of pandas, Polars or Arrow."""
    return not is_table(value) and hasattr(value, "__len__") and any(hasattr(type(value), name) for name in ("iloc", "alias", "to_pylist"))


class Shape(NamedTuple):
    """What makes a table of the same kind as the one that was given: its class, and for pandas its index."""

    kind: Any = dict
    labels: Any = None

    def rows(self, columns: Mapping[str, Column]) -> Any:
        """Returns the engine's values for each row."""
        polars = hasattr(self.kind, "get_column")
        arrays = self.kind is not dict and importlib.util.find_spec("numpy") is not None
        values = {name: _as_array(name, column) if arrays else _as_list(name, column) for name, column in columns.items()}
        if self.labels is not None:
            return self.kind(values, index=self.labels)
        return self.of(values).fill_nan(None) if polars else self.of(values)

    def of(self, columns: dict[str, Any]) -> Any:
        return getattr(self.kind, "from_pydict", self.kind)(columns)

    def results(self, columns: dict[str, list[Any]]) -> Any:
        """Returns a table of results. It is pandas' where no library was used and that one is there. A column of nothing is one of numbers."""
        kind = importlib.import_module("pandas").DataFrame if self.kind is dict and importlib.util.find_spec("pandas") else self.kind
        table = Shape(kind).of({name: [math.nan] * len(values) if set(values) == {None} else values for name, values in columns.items()})
        return table.fill_nan(None) if hasattr(kind, "get_column") else table


def _as_list(name: str, column: Column) -> list[Any]:
    return list(map(bool, column.values)) if name == "used" else column.decoded()


def _as_array(name: str, column: Column) -> Any:
    numpy = importlib.import_module("numpy")
    values = numpy.array(column.values)
    if column.kind == Kind.NUMBERS:
        return values == 1 if name == "used" else values
    return numpy.array([*column.levels, None], dtype=object)[numpy.nan_to_num(values, nan=-1).astype(int)].tolist()


class Table:
    """Gives its names at once, and columns when they are asked for. Columns may be added without changing what it stands for."""

    def __init__(self, source: Any) -> None:
        self.source = source
        self.lazy = hasattr(type(source), "sink_parquet")
        self.keys = list(source if isinstance(source, Mapping) else source.column_names if hasattr(type(source), "from_pydict")
                         else source.collect_schema() if hasattr(type(source), "collect_schema") else source.columns)
        self.names = [str(key) for key in self.keys]
        self.added: list[Any] = []

    def shape(self) -> Shape:
        if _is_pandas(self.source):
            return Shape(importlib.import_module("pandas").DataFrame, self.source.index)
        return Shape(importlib.import_module("polars").DataFrame if self.lazy else dict if isinstance(self.source, Mapping) else type(self.source))

    def rows(self) -> int:
        if self.lazy:
            return int(self.source.select(importlib.import_module("polars").len()).collect().item())
        return len(next(iter(self.source.values()), ()) if isinstance(self.source, Mapping) else self.source)

    def add(self, flag: str, values: Any) -> str:
        """Adds a column, and returns its name: the series' own, or else the flag's."""
        if _is_pandas(self.source) and hasattr(values, "iloc") and not values.index.equals(self.source.index):
            if not (values.index.is_unique and self.source.index.isin(values.index).all()):
                raise InputError(f"The index of {flag} is not the table's. Give it that index, or pass .to_numpy() if its rows are in the same order.",
                                 "unusable-input")
            values = values.reindex(self.source.index)
        if len(values) != (rows := self.rows()):
            raise InputError(f"{flag} has {len(values):,} values, but the table has {rows:,} rows. Give one for each row, or a column's name.",
                             "unusable-input")
        own = getattr(values, "name", None)
        name = own if isinstance(own, str) and own.isidentifier() else flag
        while name.lower() in map(str.lower, self.names):
            name += "_"
        self.names.append(name)
        self.added.append(values)
        return name

    def columns(self, positions: Sequence[int]) -> list[Any]:
        count = len(self.keys)
        source = self.source
        if self.lazy:
            # One query keeps the columns' rows together, and reads no others. To Polars a name such as ^a$ would be a pattern.
            source = source.select(importlib.import_module("polars").nth([position for position in positions if position < count] or [0])).collect()
        columns = [self.added[position - count] if position >= count else source.iloc[:, position] if _is_pandas(source) else source[self.keys[position]]
                   for position in positions]
        indexed = [column.index for column in columns if hasattr(column, "iloc")]
        if not all(index.equals(indexed[0]) for index in indexed):
            raise InputError("The columns have different indexes. Join them in one frame first.", "unusable-input")
        return columns
