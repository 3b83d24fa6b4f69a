"""The build backend: it packs the sources with the engine. It needs no other package, so an install from git needs only Java and Maven."""
from __future__ import annotations

import base64
import hashlib
import io
import os
import re
import subprocess
import tarfile
import tempfile
import zipfile
from pathlib import Path

import platforms

PROJECT = Path(__file__).resolve().parents[1]
SUMMARY = "Causal treatment effects by balancing, with instruments, proxies or measured confounders"

# Python and R read Parquet themselves, and its library is eight times the size of all the rest.
LEFT_OUT = ("counterweight-parquet", "duckdb")


def files_in(folder: Path, prefix: str) -> dict[str, Path]:
    found = sorted(path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {prefix + path.relative_to(folder).as_posix(): path for path in found}


def jars() -> dict[str, Path]:
    """Returns the engine's files by their places in a package. In a clone they are built if they are stale."""
    if (PROJECT / "engine").is_dir():
        return files_in(PROJECT / "engine", "engine/")
    clone = PROJECT.parents[2]
    subprocess.run([clone / "counterweight", "--version"], check=True, stdout=subprocess.DEVNULL)
    built = clone / "target/launcher"
    wanted = {place: jar for place, jar in files_in(built / "lib", "engine/lib/").items() if not jar.name.startswith(LEFT_OUT)}
    return wanted | {"engine/java.options": built / "java.options"}


def version_of(engine: dict[str, Path]) -> str:
    return next(match[1] for place in engine if (match := re.search(r"counterweight-core-(.*)\.jar", place)))


def metadata(version: str) -> bytes:
    return f"Metadata-Version: 2.1\nName: counterweight\nVersion: {version}\nSummary: {SUMMARY}\nRequires-Python: >=3.9\n".encode()


def pack(folder: str, engine: dict[str, Path], version: str, platform: str) -> str:
    files = files_in(PROJECT / "src", "") | {"counterweight/" + place: path for place, path in engine.items()}
    info = f"counterweight-{version}.dist-info"
    name = f"counterweight-{version}-py3-none-{platform}.whl"
    record = []
    with zipfile.ZipFile(Path(folder, name), "w") as wheel:
        def add(place: str, content: bytes, executable: bool = False) -> None:
            entry = zipfile.ZipInfo(place)
            entry.external_attr = (0o100755 if executable else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
            record.append(f"{place},sha256={digest},{len(content)}\n")

        for place, path in files.items():
            add(place, path.read_bytes(), bool(path.stat().st_mode & 0o100))
        add(f"{info}/METADATA", metadata(version))
        add(f"{info}/WHEEL", f"Wheel-Version: 1.0\nGenerator: counterweight\nRoot-Is-Purelib: {str(platform == 'any').lower()}\n"
                             f"Tag: py3-none-{platform}\n".encode())
        add(f"{info}/RECORD", "".join([*record, f"{info}/RECORD,,\n"]).encode())
    return name


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    engine = jars()
    return pack(wheel_directory, engine, version_of(engine), "any")


def build_runtime_wheel(wheel_directory: str) -> str:
    """Builds the wheel for this platform, which has a jlink image in place of the jars."""
    engine = jars()
    modules = os.pathsep.join(str(path) for path in engine.values() if path.suffix == ".jar")
    with tempfile.TemporaryDirectory() as image:
        subprocess.run(["java", "--module-path", modules, "--module", "org.counterweight.cli/org.counterweight.cli.Main",
                        "runtime", "--output", image], check=True, stdout=subprocess.DEVNULL)
        return pack(wheel_directory, files_in(Path(image), "engine/"), version_of(engine), platforms.prepare(Path(image)))


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    engine = jars()
    stem = f"counterweight-{version_of(engine)}"
    files = files_in(PROJECT / "src", "src/") | files_in(PROJECT / "backend", "backend/") | engine | {"pyproject.toml": PROJECT / "pyproject.toml"}
    with tarfile.open(Path(sdist_directory, stem + ".tar.gz"), "w:gz") as archive:
        for place, path in files.items():
            archive.add(path, f"{stem}/{place}")
        entry = tarfile.TarInfo(stem + "/PKG-INFO")
        entry.size = len(content := metadata(version_of(engine)))
        archive.addfile(entry, io.BytesIO(content))
    return stem + ".tar.gz"
