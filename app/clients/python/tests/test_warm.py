"""The engine that stays between calls."""
import concurrent.futures
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import counterweight
from counterweight import _process

PLAIN = dict(outcome="y", treatment="z", covariates=["age", "income"])


def engine():
    (process,) = _process._waiting
    return process.child


def has_ended(pid):
    """It waits, since an engine notices some endings only after a while."""
    for _ in range(300):
        if "java" not in subprocess.run(["ps", "-o", "args=", "-p", str(pid)], capture_output=True, text=True).stdout.replace("[java] <defunct>", ""):
            return True
        time.sleep(0.1)
    return False


def test_one_engine_serves_every_call_and_gives_a_fresh_ones_answers(offer, monkeypatch):
    counterweight.estimate(offer, **PLAIN, verbose=True)
    first = engine()
    with pytest.raises(counterweight.InputError):
        counterweight.estimate(offer, **PLAIN, degre=1)
    with pytest.raises(counterweight.InputError, match="needs a master"):
        counterweight.estimate(offer, **PLAIN, spark="")
    fit, installed = counterweight.estimate(offer, **PLAIN), counterweight.plugins()
    assert engine() is first
    monkeypatch.setenv("COUNTERWEIGHT_IDLE", "0")
    _process.stop()
    fresh = counterweight.estimate(offer, **PLAIN)
    assert (fresh.json, fresh.report, counterweight.plugins()) == (fit.json, fit.report, installed) and fresh.row_values.equals(fit.row_values)
    assert not _process._waiting and first.poll() is not None
    monkeypatch.setenv("COUNTERWEIGHT_IDLE", "soon")
    with pytest.raises(counterweight.InputError, match="whole seconds"):
        counterweight.plugins()


def test_a_long_frame_is_read_in_place_and_predicts_on_demand(tmp_path):
    draw = np.random.default_rng(2)
    table = pd.DataFrame(draw.normal(size=(40_000, 60))).add_prefix("x")
    table["t"] = (draw.normal(size=len(table)) > table.x0 / 2).astype(int)
    table["y"] = table.t * (1 + table.x1) + table.x0 + draw.normal(size=len(table))
    table.loc[::50, "x2"] = np.nan
    table.to_csv(tmp_path / "long.csv", index=False)
    call = dict(outcome="y", treatment="t", covariates="x*", degree=1, missing="indicator")
    fit = counterweight.estimate(table, **call)
    assert fit.json == counterweight.estimate(tmp_path / "long.csv", **call).json
    stale = counterweight.estimate(table, **call)
    assert "effect" not in fit.row_values
    assert np.corrcoef(fit.predict(table).effect, table.x1)[0, 1] > 0.98
    table.loc[0, "y"] += 1
    with pytest.raises(counterweight.InputError, match="has changed"):
        stale.predict(table)


def test_a_killed_engine_is_replaced_and_one_that_dies_in_a_call_is_an_error(offer, monkeypatch):
    expected = counterweight.estimate(offer, **PLAIN).json
    engine().kill()
    assert counterweight.estimate(offer, **PLAIN).json == expected
    doomed = engine()
    with monkeypatch.context() as patch, pytest.raises(counterweight.CounterweightError, match="stopped with status -9"):
        patch.setattr(counterweight._frames.Frame, "send", lambda *any: doomed.kill())
        counterweight.estimate(offer, **PLAIN)
    assert counterweight.estimate(offer, **PLAIN).json == expected


def test_an_idle_engine_ends(offer, monkeypatch):
    monkeypatch.setenv("COUNTERWEIGHT_IDLE", "1")
    expected = counterweight.estimate(offer, **PLAIN).json
    assert engine().wait(30) == 0
    assert counterweight.estimate(offer, **PLAIN).json == expected


@pytest.mark.parametrize("ending", ["", f"os.kill(os.getpid(), {int(signal.SIGKILL)})"])
def test_it_ends_with_its_parent(ending):
    code = f"import os, counterweight as c; c.plugins(); print(c._process._waiting[0].child.pid, flush=True); {ending}"
    assert has_ended(int(subprocess.run([sys.executable, "-c", code], stdout=subprocess.PIPE).stdout))


def in_region(table, region):
    return counterweight.estimate(table, **PLAIN, where=f"region=={region}").estimate


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_forks_get_their_own_answers(offer):
    expected = [in_region(offer, region) for region in (1, 2, 3)]
    first = engine()
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.starmap(in_region, [(offer, region) for region in (1, 2, 3)]) == expected
    assert in_region(offer, 1) == expected[0] and engine() is first
    with concurrent.futures.ThreadPoolExecutor(2) as threads:
        assert list(threads.map(lambda region: in_region(offer, region), (1, 2, 3) * 2)) == expected * 2
    assert len(_process._running) == len(_process._waiting) == 1


def test_it_follows_the_folder_the_environment_and_the_mask(offer, tmp_path, monkeypatch):
    def written(folder):
        counterweight.estimate(offer, **PLAIN, weights_out="w.csv")
        return (folder / "w.csv").stat().st_mode & 0o777

    for name in ("one", "two", "two"):
        shutil.rmtree(tmp_path / name, ignore_errors=True)
        (tmp_path / name).mkdir()
        monkeypatch.chdir(tmp_path / name)
        assert written(tmp_path / name)
    (tmp_path / "two/w.csv").unlink()
    usual = os.umask(0o077)
    try:
        assert written(tmp_path / "two") == 0o600
    finally:
        os.umask(usual)
    monkeypatch.setenv("COUNTERWEIGHT_OPTS", "-Xmx1k")
    with pytest.raises(counterweight.CounterweightError, match="stopped with status 1"):
        counterweight.plugins()


def test_a_rebuilt_plugin_is_loaded_again(tmp_path):
    source = Path(os.environ.get("COUNTERWEIGHT_EXAMPLES") or pytest.skip("COUNTERWEIGHT_EXAMPLES is not set"), "did")
    modules = source.parents[1] / "target/launcher/lib"
    (folder := tmp_path / "plugins").mkdir()
    for name in ("one", "two"):
        copy = shutil.copytree(source / "src/main/java", tmp_path / name)
        (model := next(copy.rglob("Difference*.java"))).write_text(model.read_text().replace('"did"', f'"{name}"'))
        subprocess.run(["javac", "-d", copy / "classes", "--module-path", modules, *copy.rglob("*.java")], check=True)
        subprocess.run(["jar", "--create", "--no-compress", "--file", copy / "did.jar", "-C", copy / "classes", "."], check=True)
        # It is written in place, with the same size and date.
        (folder / "did.jar").write_bytes((copy / "did.jar").read_bytes())
        os.utime(folder / "did.jar", (0, 0))
        assert {"one", "two"} & {each["id"] for each in counterweight.plugins(plugins=folder)} == {name}
