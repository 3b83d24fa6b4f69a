"""What a call leaves on the disk, and what it puts on a command line."""
import os
import signal
import stat
import subprocess
import sys
import tempfile
import time

import pytest

import counterweight
from counterweight import _folders, _process

PLAIN = dict(outcome="y", treatment="z", covariates=["age"], degree=1)


def test_a_private_file_stays_private(offer, tmp_path):
    (file := tmp_path / "fit.json").touch(0o600)
    counterweight.estimate(offer, **PLAIN).save(file)
    assert stat.S_IMODE(file.stat().st_mode) == 0o600 and counterweight.load(file)


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize("idle", ["0", "300"])
def test_the_engine_removes_the_folder_of_a_process_that_was_killed(tmp_path, idle):
    code = ("import counterweight, random; c = {name: [random.random() for _ in range(5000)] for name in 'yab'}; c['t'] = [0, 1] * 2500;"
            "counterweight.estimate(c, outcome='y', treatment='t', covariates=['a', 'b'], degree=6, variance='bootstrap', replicates=100000, threads=1)")
    with subprocess.Popen([sys.executable, "-c", code], env=os.environ | {"TMPDIR": str(tmp_path), "COUNTERWEIGHT_IDLE": idle}) as child:
        until(lambda: list(tmp_path.glob("counterweight-*/*.frame")))
        time.sleep(4)
        child.send_signal(signal.SIGTERM)
    until(lambda: not list(tmp_path.glob("counterweight-*")))


def test_the_next_call_removes_what_is_left_and_nothing_in_use(offer, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    code = "import os; from counterweight import _folders\nwith _folders.private(): os._exit(0)"
    subprocess.run([sys.executable, "-c", code], env=os.environ | {"TMPDIR": str(tmp_path)}, check=True)
    (others := tmp_path / "counterweight-checkout").mkdir()
    assert len(list(tmp_path.iterdir())) == 2
    with _folders.private() as used:
        counterweight.estimate(offer, **PLAIN)
        assert set(map(str, tmp_path.iterdir())) == {used, str(others)}


def test_no_text_of_a_call_is_on_a_command_line(offer, monkeypatch):
    commands = []
    start = subprocess.Popen
    monkeypatch.setenv("COUNTERWEIGHT_IDLE", "0")
    monkeypatch.setattr(_process.subprocess, "Popen", lambda command, **rest: commands.append(command) or start(command, **rest))
    assert counterweight.estimate(offer, **PLAIN, where="age>30").json["rows"]["used"] == (offer.age > 30).sum()
    assert commands and "age" not in " ".join(commands[-1][-2:]) and commands[-1][-2] == "--call"
