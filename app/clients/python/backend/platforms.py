"""The platform tag that is true of a Java runtime. On Linux it needs readelf and patchelf."""
from __future__ import annotations

import platform
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

# What every manylinux system has (PEP 600), of the libraries that a JDK may be linked to.
SYSTEM = re.compile(r"(ld-linux.*|ld64|lib(c|m|dl|rt|pthread|z|gcc_s|stdc\+\+))\.so\.[0-9]+")

# For some releases of glibc, the newest symbols that the other libraries of all its systems have.
POLICIES: dict[tuple[int, ...], dict[str, tuple[int, ...]]] = {
    (2, 17): {"GLIBCXX": (3, 4, 19), "CXXABI": (1, 3, 7), "GCC": (4, 8, 0), "ZLIB": (1, 2, 5, 2)},
    (2, 28): {"GLIBCXX": (3, 4, 24), "CXXABI": (1, 3, 11), "GCC": (7, 0, 0), "ZLIB": (1, 2, 9)},
}


def prepare(image: Path) -> str:
    """Returns an image's tag. Libraries that counted on Java having loaded libjvm first are told where it is, so that an audit finds it too."""
    plain = re.sub("[-.]", "_", sysconfig.get_platform())
    if sys.platform == "darwin":
        return mac_tag(plain, (image / "lib/server/libjvm.dylib").read_bytes()[:8])
    if platform.libc_ver()[0] != "glibc":
        return plain
    files = [path for path in image.rglob("*") if path.is_file() and _is_elf(path)]
    needed: set[str] = set()
    versions: set[tuple[str, str]] = set()
    for path in files:
        listing = subprocess.run(["readelf", "--dynamic", "--version-info", "--wide", path], check=True, capture_output=True, text=True).stdout
        own = re.findall(r"\(NEEDED\).*\[(.*)]", listing)
        needed.update(own)
        versions.update(re.findall(r"Name: (GLIBC|GLIBCXX|CXXABI|GCC|ZLIB)_([0-9.]+) +Flags", listing))
        if "libjvm.so" in own:
            subprocess.run(["patchelf", "--set-rpath", "$ORIGIN:$ORIGIN/server", path], check=True)
    foreign = sorted(name for name in needed - {path.name for path in files} if not SYSTEM.fullmatch(name))
    if foreign:
        print(f"This JDK needs {', '.join(foreign)}, which not every system has, so the wheel is tagged {plain}.", file=sys.stderr)
        return plain
    return plain.replace("linux", "manylinux_{}_{}".format(*least_glibc(versions)))


def mac_tag(pythons: str, head: bytes) -> str:
    """Python may be built for two processors, or for another than Java is. The start of Java's library names its own, and Java 17 needs macOS 11."""
    processor = {0x01000007: "x86_64", 0x0100000C: "arm64"}[int.from_bytes(head[4:8], "little")]
    return f"macosx_{max(11, int(pythons.split('_')[1]))}_0_{processor}"


def least_glibc(versions: set[tuple[str, str]]) -> tuple[int, ...]:
    """Where no policy has the other libraries' symbols, this system is the oldest that is known to."""
    glibc = max((_numbers(version)[:2] for library, version in versions if library == "GLIBC"), default=(2, 17))
    fitting = (release for release, newest in POLICIES.items() if all(_numbers(own) <= newest[library] for library, own in versions if library != "GLIBC"))
    return max(glibc, next(fitting, _numbers(platform.libc_ver()[1])[:2]))


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, version.split(".")))


def _is_elf(path: Path) -> bool:
    with open(path, "rb") as file:
        return file.read(4) == b"\x7fELF"
