"""Finds the command that starts the engine."""
from __future__ import annotations

import functools
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from ._errors import EngineNotFoundError, InputError

BUNDLED = Path(__file__).resolve().parent / "engine"
MAIN = "org.counterweight.cli/org.counterweight.cli.Main"
LEAST_JAVA = 17
IDLE_SECONDS = 300

# The vector kernel repays its compilation only in an engine that stays.
VECTORS = "--add-modules=jdk.incubator.vector"


def command(more: str = "") -> list[str]:
    """The argument has further options for Java, which a launcher takes from the environment."""
    if named := os.environ.get("COUNTERWEIGHT"):
        if not (launcher := shutil.which(named)):
            raise EngineNotFoundError(f"COUNTERWEIGHT names '{named}', which is not a program; correct it or unset it.", "no-engine")
        return [launcher]
    options = [f"@{BUNDLED / 'java.options'}", *_options(more).split()]
    if own := shutil.which("java", path=BUNDLED / "bin"):
        return [own, *options, "--module", MAIN]
    home = os.environ.get("JAVA_HOME")
    java = shutil.which("java", path=Path(home, "bin") if home else None)
    version = java_version(java) if java else 0
    if java and version >= LEAST_JAVA and BUNDLED.is_dir():
        return [java, *options, "--module-path", str(BUNDLED / "lib"), "--module", MAIN]
    if launcher := shutil.which("counterweight"):
        return [launcher]
    if not BUNDLED.is_dir():
        raise EngineNotFoundError("This copy of the package has no engine; install its wheel, or name a launcher in COUNTERWEIGHT.", "no-engine")
    found = f"'{java}' is Java {version}" if version else "none was found in JAVA_HOME" if home else "none was found on the path"
    raise EngineNotFoundError(f"Counterweight needs Java {LEAST_JAVA} or later, but {found}; install it, or set JAVA_HOME.", "no-engine")


@functools.cache
def java_version(java: str) -> int:
    """Returns the major version, or 0 for a program that does not say."""
    printed = subprocess.run([java, "-version"], stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace").stderr
    match = re.search(r'version "(?:1\.)?(\d+)', printed)
    return int(match[1]) if match else 0


def _options(more: str) -> str:
    return f"{more} {os.environ.get('COUNTERWEIGHT_OPTS', '')}".strip()


def idle_seconds() -> int:
    """Returns how long the engine waits for another call. At 0, each call has its own."""
    given = os.environ.get("COUNTERWEIGHT_IDLE") or str(IDLE_SECONDS)
    if not re.fullmatch("[0-9]{1,9}", given):
        raise InputError(f"COUNTERWEIGHT_IDLE is '{given}'. Give whole seconds, or 0 for a new engine in every call.", "wrong-call")
    return int(given)


def environment(more: str = "") -> dict[str, str]:
    """Asks for messages with Python's keywords. In the C locale, or one that is not installed, Java cannot read names beyond ASCII."""
    own = {"COUNTERWEIGHT_CLIENT": "python", "COUNTERWEIGHT_OPTS": _options(more)}
    return dict(os.environ) | own | ({"LC_ALL": "C.UTF-8"} if sys.getfilesystemencoding() == "utf-8" else {})
