"""scikit-learn's models that hold others."""
import warnings

import numpy as np
import pytest
import sklearn
from sklearn.compose import TransformedTargetRegressor, make_column_selector, make_column_transformer
from sklearn.ensemble import StackingRegressor, VotingRegressor
from sklearn.linear_model import LassoCV, LinearRegression
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

import counterweight

CALL = dict(outcome="y", treatment="z", covariates=["age", "income", "kind"], weights="w", folds=2, estimator="aipw")


def scaled():
    return make_pipeline(StandardScaler(), LinearRegression())


def picking(categories, numbers):
    return make_pipeline(make_column_transformer((OneHotEncoder(drop="first"), categories), (StandardScaler(), numbers)), LinearRegression())


@pytest.fixture
def table(offer):
    random = np.random.default_rng(35)
    return offer.assign(kind=random.choice(["north", "south", "east"], len(offer)), w=random.lognormal(size=len(offer)))


def estimate(table, model):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit = counterweight.estimate(table, **CALL, learners=[model, "logistic"])
    return fit.estimate, {getattr(each.message, "code", None) for each in caught}


@pytest.mark.parametrize("routed", [False, True])
@pytest.mark.parametrize("model", [
    scaled(), VotingRegressor([("a", scaled()), ("b", LinearRegression())]), TransformedTargetRegressor(scaled(), transformer=StandardScaler()),
    TransformedTargetRegressor(), GridSearchCV(scaled(), {"standardscaler__with_mean": [True, False]}, cv=2, scoring="r2"),
    picking(["kind"], ["age", "income"]), picking(make_column_selector(dtype_exclude="number"), make_column_selector(dtype_include="number"))])
def test_each_is_weighted_least_squares(table, model, routed):
    with sklearn.config_context(enable_metadata_routing=routed):
        value, codes = estimate(table, model)
    assert value == pytest.approx(estimate(table, "linear")[0], rel=1e-7) and "learner-unweighted" not in codes


def test_a_stack_is_weighted_in_every_part(table):
    class Weighted(LinearRegression):
        def fit(self, x, y, sample_weight=None):
            assert sample_weight is not None
            return super().fit(x, y, sample_weight)

    assert np.isfinite(estimate(table, StackingRegressor([("a", make_pipeline(StandardScaler(), Weighted()))], Weighted(), cv=2))[0])
    assert "learner-unweighted" in estimate(table, VotingRegressor([("a", KNeighborsRegressor()), ("b", LinearRegression())]))[1]


def test_a_shuffled_splitter_follows_the_seed(table):
    model = LassoCV(cv=KFold(3, shuffle=True))
    noisy = table.assign(y=np.random.default_rng(1).normal(size=len(table)) + 0.1 * table.income)
    assert len({estimate(noisy, model)[0] for _ in range(4)}) == 1 and model.cv.random_state is None


def test_a_column_that_is_no_covariate_is_named(table):
    with pytest.raises(counterweight.InputError, match="could not be trained on age, income, kind"):
        estimate(table, picking(["kind"], ["w"]))
