"""Runs the command line: it writes the flags, answers requests for columns, and reads what comes back."""
from __future__ import annotations

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from . import _engine, _frames
from ._columns import label
from ._errors import CounterweightError, InputError, NoSolutionError, error_of


class Reply(NamedTuple):
    json: dict[str, Any]
    summary: str
    report: str
    rows: Any
    fit: str | None


class Exchange:
    """One run, with the frames in its private folder."""

    def __init__(self, folder: str) -> None:
        self.folder = Path(folder)
        self.frames: dict[str, _frames.Frame] = {}
        self.drawn = 0

    def offer(self, table: object) -> _frames.Frame:
        name = f"table-{len(self.frames) + 1}.frame"
        self.frames[name] = _frames.Frame(table, self.folder / name)
        return self.frames[name]

    def flags(self, flags: Mapping[str, object]) -> list[str]:
        return [f"--{name.strip('_').replace('_', '-')}={text}" for name, value in flags.items() for text in self.spell(name, value)]

    def spell(self, name: str, value: object) -> list[str]:
        """Returns a flag's value for each time that it is given."""
        if value is None:
            return []
        if isinstance(value, os.PathLike):
            return [os.fspath(value)]
        if _frames.is_table(value):
            return [str(self.offer(value).file)]
        if isinstance(value, Mapping):
            return [",".join(f"{key}={label(item)}" for key, item in value.items())]
        if hasattr(value, "iloc") or hasattr(value, "alias"):
            raise InputError(f"{name} is a column's values. Put the column in the table, and give its name.", "wrong-call")
        if isinstance(value, str) or not isinstance(value, Iterable):
            return [self.quoted(label(value))]
        items = list(value)
        if items and all(isinstance(item, os.PathLike) for item in items):
            return [os.fspath(item) for item in items]
        return [",".join(self.quoted(label(item), listed=True) for item in items)] if items else []

    def quoted(self, text: str, listed: bool = False) -> str:
        """Quotes a name that would be taken apart. Of a file's names nothing is known, but only max and min have a bare comma."""
        signs = set(text) & set(",`'\"")
        known = any(text in frame.names for frame in self.frames.values())
        if (known and (signs or text != text.strip())) or (listed and not self.frames and signs == {","} and not re.search(r"(max|min)\(", text)):
            return f'"{text}"' if "`" in text else f"`{text}`"
        return text

    def run(self, arguments: list[str]) -> dict[str, Any]:
        with open(self.folder / "log.txt", "w+", encoding="utf-8", errors="replace") as log:
            status, printed = self.converse([*_engine.command(), *arguments, "--format=json"], log.fileno())
            log.seek(0)
            logged = log.read()
        result: dict[str, Any] = json.loads(printed) if status >= 0 and printed.rstrip().endswith("}") else {}
        if "failure" in result:
            raise error_of(result["failure"])
        if status == 3:
            reasons = "".join(f"\n{each['estimator']}: {each['error']}" for each in result.get("results", ()))
            raise NoSolutionError(logged.strip() + reasons, "no-solution")
        if status == 2:
            raise InputError(logged.strip(), "wrong-call")
        if status or not result:
            raise CounterweightError(f"The engine stopped with status {status}. {logged}".strip())
        print(logged, end="", file=sys.stderr)
        return result

    def converse(self, command: list[str], log: int) -> tuple[int, str]:
        """Returns the exit status and the JSON. However this ends, the process does too."""
        printed: list[str] = []
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, env=_engine.environment()) as process:
            assert process.stdin and process.stdout
            try:
                for line in map(bytes.decode, process.stdout):
                    if line.startswith("columns "):
                        _, name, *positions = line.split()
                        self.frames[name].send([int(position) for position in positions])
                        os.write(process.stdin.fileno(), b"\n")
                    elif line.startswith("progress "):
                        self.show(line.removeprefix("progress ").rstrip())
                    elif printed or line.startswith("{"):
                        printed.append(line)
                return process.wait(), "".join(printed)
            finally:
                _stop(process)
                self.show("")

    def page(self, name: str) -> str:
        """Returns a text that the engine wrote, or an empty one."""
        file = self.folder / name
        return file.read_text(encoding="utf-8") if file.exists() else ""

    def show(self, progress: str) -> None:
        if (progress or self.drawn) and sys.stderr and ("ipykernel" in sys.modules or sys.stderr.isatty()):
            print("\r" + progress.ljust(self.drawn), end="" if progress else "\r", file=sys.stderr, flush=True)
            self.drawn = len(progress)


def _stop(process: subprocess.Popen[bytes]) -> None:
    """Java is asked first, so that it can remove a half-written output."""
    process.terminate()
    try:
        process.wait(2)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()


def call(command: str, table: object, flags: Mapping[str, object], fit: str | None = None) -> Reply:
    """Runs a command on a table, after the text of a saved fit if it needs one."""
    with tempfile.TemporaryDirectory(prefix="counterweight-") as folder:
        exchange = Exchange(folder)
        frame = None
        if isinstance(table, (str, os.PathLike)):
            file = os.fspath(table) if "://" in str(table) else os.path.abspath(os.path.expanduser(table))
        elif _frames.is_table(table):
            frame = exchange.offer(table)
            file = str(frame.file)
        else:
            raise TypeError(f"The table must be a pandas or Polars DataFrame, an Arrow table, a mapping of columns or a path, not this {type(table).__name__}.")
        files = [file]
        if fit is not None:
            files.insert(0, os.path.join(folder, "given.json"))
            Path(files[0]).write_text(fit, encoding="utf-8")
        result = exchange.run([command, *files, *exchange.flags(flags), "--client", folder])
        summary, report, saved = map(exchange.page, ("summary.txt", "report.html", "fit.json"))
        rows = _frames.read(Path(folder, "rows.frame"))
    if "used" in rows:
        rows["used"] = list(map(bool, rows["used"]))
    return Reply(result, summary, report, frame.like(rows) if frame else rows, saved or None)


def read_fit(path: str | os.PathLike[str]) -> str:
    """Returns the text of a saved fit, once the engine has accepted it."""
    with tempfile.TemporaryDirectory(prefix="counterweight-") as folder:
        exchange = Exchange(folder)
        exchange.run(["predict", os.path.abspath(os.path.expanduser(path)), "-", "--check", "--client", folder])
        return exchange.page("fit.json")


def describe(provider: str | None, flags: Mapping[str, object]) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory(prefix="counterweight-") as folder:
        exchange = Exchange(folder)
        return list(exchange.run(["plugins", *([provider] if provider else []), *exchange.flags(flags)])["plugins"])
