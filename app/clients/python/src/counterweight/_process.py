"""The engine as a child process: one that waits for further calls, or one for a single call."""
from __future__ import annotations

import atexit
import contextlib
import os
import subprocess
import tempfile
import weakref
from collections.abc import Callable, Sequence
from pathlib import Path

from . import _engine


class Process:
    """Its pipes have no buffer, and so no lock that a fork could copy while it is held."""

    def __init__(self, arguments: Sequence[str], options: str = "", setting: object = None) -> None:
        self.setting = setting
        self.errors = tempfile.TemporaryFile(buffering=0)
        self.unread = bytearray()
        # In its own session it outlives an interrupt at the prompt. One during a call is passed on.
        self.child = subprocess.Popen([*_engine.command(options), *arguments], bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                      stderr=self.errors, env=_engine.environment(options), start_new_session=setting is not None)
        _running.add(self)

    def tell(self, line: str) -> None:
        """A process that has ended shows as much when it is next read."""
        assert self.child.stdin
        with contextlib.suppress(OSError):
            self.child.stdin.write(os.fsencode(line) + b"\n")

    def line(self) -> str | None:
        """Returns the next line, or None at the end."""
        assert self.child.stdout
        while (end := self.unread.find(b"\n")) < 0:
            if not (more := self.child.stdout.read(1 << 16)):
                return None
            self.unread += more
        line = self.unread[:end].decode(errors="replace")
        del self.unread[:end + 1]
        return line.rstrip("\r")

    def logged(self) -> str:
        self.errors.seek(0)
        return self.errors.read().decode(errors="replace")

    def stop(self) -> None:
        """Java is asked first, so that it can remove a half-written output."""
        try:
            self.child.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.child.wait(2)
        finally:
            self.child.kill()
            self.child.wait()
            self.close()

    def close(self) -> None:
        _running.discard(self)
        for stream in (self.child.stdin, self.child.stdout, self.errors):
            assert stream
            stream.close()


# The engine that is waiting, if there is one. A call takes it out, so a thread that finds none starts another.
_waiting: list[Process] = []
_running: weakref.WeakSet[Process] = weakref.WeakSet()

Listener = Callable[[Process, str], None]


def run(arguments: Sequence[str], folder: Path, listen: Listener) -> tuple[int, str]:
    """Returns a call's exit status and its log. Each line of output goes to the listener. If this is interrupted, the process ends."""
    idle = _engine.idle_seconds()
    # A launcher on Windows is a script, which would read a sign such as > in an argument as its own.
    (folder / "call").write_bytes(b"".join(argument.encode(errors="backslashreplace") + b"\0" for argument in arguments))
    return (_run_warm(folder, listen, idle) if idle else None) or _run_alone(folder, listen)


def _run_alone(folder: Path, listen: Listener) -> tuple[int, str]:
    process = Process(["--call", str(folder)])
    try:
        for line in iter(process.line, None):
            listen(process, line)
        return process.child.wait(), process.logged()
    finally:
        process.stop()


def _run_warm(folder: Path, listen: Listener, idle: int) -> tuple[int, str] | None:
    """Returns None if no engine takes the call. One that ends without starting it was idle too long, is stale, or lacks the vector module."""
    setting = _setting(folder / "call")
    for options in (None, _engine.VECTORS, ""):
        process = None
        try:
            process = _take(setting) if options is None else Process(["--serve", str(idle)], options, setting)
            if process is None:
                continue
            process.tell(str(folder))
            answer = next((line for line in iter(process.line, None) if line in ("started", "declined")), None)
            if answer is None:
                continue
            result = _follow(process, folder, listen) if answer == "started" else None
            # A bug, or memory that ran out, may have left a class half made.
            if not _waiting and not (result and (result[0] not in (0, 2, 3) or "memory ran out" in result[1])):
                _waiting.append(process)
                process = None
            return result
        finally:
            if process:
                process.stop()
    return None


def _follow(process: Process, folder: Path, listen: Listener) -> tuple[int, str]:
    log = folder / "log.txt"
    for line in iter(process.line, None):
        if line.startswith("done ") and line[5:].isdigit():
            return int(line[5:]), log.read_text(encoding="utf-8", errors="replace")
        listen(process, line)
    return process.child.wait() or 1, process.logged()


def _setting(made: Path) -> object:
    """Returns all that a new process would inherit. A file that was just made shows the user and the mask of permissions."""
    try:
        here = os.getcwd()
    except OSError:
        here = ""
    file = made.stat()
    return _engine.command(), dict(os.environ), here, file.st_mode, file.st_uid, file.st_gid


def _take(setting: object) -> Process | None:
    try:
        process = _waiting.pop()
    except IndexError:
        return None
    if process.setting == setting and process.child.poll() is None:
        return process
    process.stop()
    return None


@atexit.register
def stop() -> None:
    """Ends the engine that is waiting."""
    while _waiting:
        _take(None)


def _forget() -> None:
    """After a fork, the engines are still the parent's."""
    _waiting.clear()
    for process in list(_running):
        process.child.returncode = 0
        process.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
