"""The private folder of a call. It holds a copy of the data, so none may outlive a process that was killed."""
from __future__ import annotations

import contextlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

PREFIX = "counterweight-"

# This file is locked while its folder is in use, and has a byte from then on.
HELD = "held"


@contextlib.contextmanager
def private() -> Iterator[str]:
    """A folder that cannot be removed at once is left to the next call."""
    _sweep()
    folder = tempfile.mkdtemp(prefix=PREFIX)
    try:
        with open(os.path.join(folder, HELD), "wb", buffering=0) as held:
            with contextlib.suppress(OSError):
                _lock(held)
                held.write(b"1")
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _lock(file: BinaryIO) -> None:
    """Raises an OSError if another holds the lock. It ends with the file's closing or with the process."""
    if sys.platform == "win32":
        import msvcrt
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _sweep() -> None:
    for folder in Path(tempfile.gettempdir()).glob(PREFIX + "*"):
        with contextlib.suppress(OSError):
            mine = sys.platform == "win32" or folder.lstat().st_uid == os.getuid()
            if mine and (folder / HELD).stat().st_size:
                with open(folder / HELD, "r+b") as held:
                    _lock(held)
                shutil.rmtree(folder)
