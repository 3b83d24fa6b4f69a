"""Predictions line up with the frame, and a saved fit gives the same ones."""
import numpy as np
import pandas as pd
import polars as pl
import pytest

import counterweight


@pytest.fixture
def fit(offer):
    offer["region"] = offer.region.map({1: "north", 2: "south", 3: "east", 4: "west"})
    return counterweight.estimate(offer, outcome="y", treatment="z", covariates=["age", "log(income)", "region"], degree=1)


def test_predictions_follow_the_frame(offer, fit, tmp_path):
    rows = offer[["region", "income", "age"]].iloc[::-3].astype({"region": "category"})
    predicted = fit.predict(rows)
    pd.testing.assert_frame_equal(predicted[["effect", "effect_error"]], fit.row_values.loc[rows.index, ["effect", "effect_error"]], atol=1e-9, rtol=0)
    fit.save(tmp_path / "fit.json")
    again = counterweight.load(tmp_path / "fit.json").predict(pl.from_pandas(rows))
    assert np.array_equal(again["effect"], predicted.effect)
    assert [file.name for file in tmp_path.iterdir()] == ["fit.json"]


def test_a_row_without_an_effect_says_why(fit):
    with pytest.warns(counterweight.CounterweightWarning, match="no-prediction.*2 rows"):
        predicted = fit.predict(pd.DataFrame({"age": [40, None, 40], "income": [1, 1, 1], "region": ["moon", "east", "east"]}))
    assert list(predicted.effect.isna()) == [True, True, False]
    assert list(predicted.note[:2]) == ["unseen level of region", "missing age"]


def test_what_cannot_predict_says_so(offer, tmp_path):
    with pytest.raises(counterweight.InputError, match="no formula"):
        counterweight.estimate(offer, outcome="y", treatment="z", estimator="naive").save(tmp_path / "fit.json")
    (tmp_path / "fit.json").write_text('{"format": "counterweight fit", "vers')
    with pytest.raises(counterweight.InputError, match="damaged"):
        counterweight.load(tmp_path / "fit.json")
