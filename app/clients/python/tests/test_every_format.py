"""Goes on from the random tables that EveryFormatTest wrote, in the Maven module that COUNTERWEIGHT_ACCEPTANCE names."""
import json
import os
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow.parquet
import pytest

import counterweight

CALL = dict(outcome="y", treatment="t", estimator="regression", cluster="id", na=-99,
            covariates=["x", "day", "price", "share", "kind", "factor(code)", "factor(flag==TRUE)"],
            where="2019-03-01<=day<2021-01-01 & (flag | dose<=0.2) & id>0")


def arrow(folder):
    """The identifiers become 64-bit integers, which no double can tell apart."""
    table = pyarrow.parquet.read_table(folder / "table.parquet")
    return table.set_column(table.column_names.index("id"), "id", table["id"].cast("int64"))


def stata(folder):
    """pandas takes the text of so old a format to be Latin-1."""
    frame = pd.read_stata(folder / "table.dta")
    return frame.assign(id=frame.id.astype("int64"), kind=frame.kind.str.encode("latin-1").str.decode("utf-8"))


LOADERS = {
    "NumPy types": lambda folder: arrow(folder).to_pandas(),
    "nullable types": lambda folder: arrow(folder).to_pandas().convert_dtypes(),
    "Arrow types": lambda folder: arrow(folder).to_pandas(types_mapper=pd.ArrowDtype),
    "Polars": lambda folder: pl.from_arrow(arrow(folder)),
    "pyarrow": arrow,
    "Stata's floats in pandas": stata,
    "Stata's floats in Polars": lambda folder: pl.from_pandas(stata(folder)),
}
pytestmark = pytest.mark.filterwarnings("ignore::counterweight.CounterweightWarning")


@pytest.fixture
def acceptance():
    return Path(os.environ.get("COUNTERWEIGHT_ACCEPTANCE") or pytest.skip("COUNTERWEIGHT_ACCEPTANCE is not set"))


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("way", LOADERS)
def test_one_estimate_by_every_way_in(acceptance, way, seed):
    folder = acceptance / f"target/every-format/seed-{seed}"
    expected = json.loads((folder / "expected.json").read_text())
    # In a frame the word NA is a level, unless it is declared missing.
    fit = counterweight.estimate(LOADERS[way](folder), **CALL | dict(na=[-99, "NA"]))
    assert (fit.rows["used"], fit.clusters) == (expected["rows"]["used"], expected["clusters"])
    assert (fit.estimate, fit.standard_error) == pytest.approx((expected["estimate"], expected["standardError"]), rel=1e-6)


@pytest.mark.parametrize("way", LOADERS)
def test_a_frame_as_its_own_files_target_changes_nothing(acceptance, way):
    folder = acceptance / "target/every-format/seed-3"
    call = dict(outcome="share", treatment="t", estimator="regression", missing="indicator", na=[-99, "NA"],
                covariates=["x", "day", "price", "kind", "factor(code)", "flag", "factor(dose)"])
    own = counterweight.estimate(folder / "table.dta", **call).estimate
    assert counterweight.estimate(folder / "table.dta", target=LOADERS[way](folder), **call).estimate == pytest.approx(own, abs=1e-9)


def test_a_float_keeps_its_width(acceptance):
    frame = pd.read_stata(acceptance / "src/test/resources/inputs/f32.dta")
    for table in (frame, pl.from_pandas(frame)):
        assert counterweight.estimate(table, outcome="y", treatment="d", where="dose<=0.2").rows["used"] == 613
