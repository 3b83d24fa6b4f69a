"""Tables in memory, and the binary form in which they pass to and from the engine."""
from __future__ import annotations

import struct
import sys
from array import array
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from ._columns import Column, Kind, encode
from ._errors import InputError

MAGIC = b"counterweight frame 1\0"


def is_table(value: object) -> bool:
    if isinstance(value, Mapping):
        return all(hasattr(column, "__len__") and not isinstance(column, (str, bytes, Mapping)) for column in value.values())
    return hasattr(value, "iloc") and hasattr(value, "columns") or hasattr(value, "get_column") or hasattr(value, "from_pydict")


class Frame:
    """A table that gives its names at once, and a column when the engine asks for it."""

    def __init__(self, table: Any, file: Path) -> None:
        self.table = table
        self.file = file
        self.keys = list(table if isinstance(table, Mapping) else table.column_names if hasattr(type(table), "from_pydict") else table.columns)
        self.names = [str(key) for key in self.keys]
        with open(file, "wb") as out:
            out.write(MAGIC)
            _write_texts(self.names, out)

    def send(self, positions: Sequence[int]) -> None:
        sources = [self._column(position) for position in positions]
        indexed = [source.index for source in sources if hasattr(source, "iloc")]
        if not all(index.equals(indexed[0]) for index in indexed):
            raise InputError("The columns have different indexes. Join them in one frame first.", "unusable-input")
        rows = None
        with open(f"{self.file}.columns", "wb") as out:
            for position, source in zip(positions, sources):
                column = encode(source)
                rows = len(column.values) if rows is None else rows
                if len(column.values) != rows:
                    raise InputError(f"Column '{self.names[position]}' has {len(column.values)} values, but '{self.names[positions[0]]}' has "
                                     f"{rows}. Give each column one value for each row.", "unusable-input")
                out.write(struct.pack("<i", column.kind))
                _write_texts(column.levels, out)
                out.write(struct.pack("<i", len(column.values)))
                out.write(_little_endian(column.values))

    def _column(self, position: int) -> Any:
        return self.table.iloc[:, position] if hasattr(self.table, "iloc") else self.table[self.keys[position]]

    def like(self, columns: dict[str, list[Any]]) -> Any:
        """Returns columns as a table of this one's kind, on its index if it has one."""
        if hasattr(self.table, "iloc"):
            return sys.modules["pandas"].DataFrame(columns, index=self.table.index)
        kind = type(self.table)
        return columns if isinstance(self.table, Mapping) else getattr(kind, "from_pydict", kind)(columns)


def _write_texts(texts: Sequence[str], out: BinaryIO) -> None:
    out.write(struct.pack("<i", len(texts)))
    out.writelines(text.replace("\0", "\\0").encode(errors="backslashreplace") + b"\0" for text in texts)


def _little_endian(values: array[float]) -> array[float]:
    if sys.byteorder == "big":
        values.byteswap()
    return values


def read(file: Path) -> dict[str, list[Any]]:
    content = file.read_bytes()
    at = len(MAGIC)

    def count() -> int:
        nonlocal at
        at += 4
        return int.from_bytes(content[at - 4:at], "little")

    def text() -> str:
        nonlocal at
        start, at = at, content.index(0, at) + 1
        return content[start:at - 1].decode()

    columns = {}
    for name in [text() for _ in range(count())]:
        kind, levels, size = Kind(count()), [text() for _ in range(count())], 8 * count()
        columns[name] = Column(kind, levels, _little_endian(array("d", content[at:at + size]))).decoded()
        at += size
    return columns
