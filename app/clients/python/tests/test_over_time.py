"""Strategies over time, and mediators."""
import numpy as np
import pandas as pd
import pytest

import counterweight


@pytest.fixture(name="visits")
def three_visits():
    draw = np.random.default_rng(37)
    rows, (m, t), alive = [], np.zeros((2, 1500)), np.ones(1500, bool)
    for visit in range(3):
        m = 0.6 * m + 0.5 * t + draw.normal(size=1500)
        t = 1 * (draw.logistic(size=1500) < (visit > 0) * (4 * t - 2) - 0.6 * m)
        died = draw.logistic(size=1500) < -2.5 - 0.5 * m
        rows.append(pd.DataFrame(dict(id=np.arange(1500), visit=visit, m=m, t=t, died=died))[alive])
        alive &= ~died
    return pd.concat(rows, ignore_index=True)


def test_a_strategys_weights_give_its_risk(visits):
    fit = counterweight.estimate(visits, treatment="t", event="died", covariates=["m"], unit="id", time="visit",
                                 strategies=["m<0 | lag(t)==1", "never"], degree=1)
    risks = [(fit.row_values[name] * visits.died).sum() / 1500 for name in fit.row_values if name.startswith("weight:")]
    assert fit.estimate == pytest.approx(risks[0] - risks[1], abs=1e-7)
    assert {round(risk, 6) for risk in risks} <= set(fit.tidy()["estimate"].round(6))


def test_mediators_split_the_effect(offer):
    fit = counterweight.estimate(offer, outcome="y", treatment="z", mediators=["d"], covariates=["age", "factor(region)"])
    assert fit.interval[0] < 0.3 * 0.65 < fit.interval[1]


def test_cross_sections_take_a_cohort(offer):
    table = offer.assign(year=offer.index % 4, first=np.where(offer.site <= 20, 2, np.nan))
    fit = counterweight.estimate(table, outcome="y", time="year", cohort="first", unit="site", covariates=["age"], sensitivity=True)
    assert fit.interval[0] < 0 < fit.interval[1]
    assert fit.json["statistics"]["sensitivity-breakdown"] == 0
    assert fit.row_values["weight:2"].sum() > 0
