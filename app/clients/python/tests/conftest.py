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
