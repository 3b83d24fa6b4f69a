import os
import tempfile

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def offer():
    draw = np.random.default_rng(1)
    rows = 1500
    table = pd.DataFrame({"age": draw.normal(40, 9, rows), "income": draw.lognormal(0, 0.4, rows),
                          "region": draw.integers(1, 5, rows), "site": draw.integers(1, 51, rows)})
    table["z"] = (draw.random(rows) < 1 / (1 + np.exp((40 - table.age) / 20))).astype(int)
    table["d"] = (draw.random(rows) < 0.15 + 0.65 * table.z).astype(int)
    table["y"] = 0.3 * table.d + table.age / 10 + table.region % 2 + draw.normal(size=rows)
    return table


@pytest.fixture(autouse=True)
def private(tmp_path_factory, monkeypatch):
    """Every test must leave the temporary folder empty."""
    (own := tmp_path_factory.mktemp("private") / "temporary files").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(own))
    yield
    assert not list(own.iterdir())


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call():
    """The test's name in the environment would give each test a new engine."""
    os.environ["PYTEST_CURRENT_TEST"] = ""
