"""Degrees of freedom, and confidence sets that are not one bounded interval."""
import math

import numpy as np
import pandas as pd
import pytest

import counterweight

pytestmark = pytest.mark.filterwarnings("ignore::counterweight.CounterweightWarning")


@pytest.fixture(name="sites")
def twelve_sites():
    x, z, other, hidden, noise = np.random.default_rng(34).standard_normal((5, 480))
    site = np.repeat(np.arange(12), 40)
    return pd.DataFrame(dict(site=site, t=(site < 4) * 1, x=x, z=z, other=other, hidden=hidden, y=x + noise))


def test_the_degrees_of_freedom_are_reported(sites):
    fit = counterweight.estimate(sites, outcome="y", treatment="t", cluster="site")
    assert 3 <= fit.degrees_of_freedom < 10
    assert fit.tidy()["df"][0] == fit.degrees_of_freedom
    assert "conf_set" not in fit.tidy()
    assert counterweight.estimate(sites, outcome="y", treatment="t", variance="sandwich").degrees_of_freedom == math.inf


def test_an_unbounded_set_is_said_to_be(sites):
    fit = counterweight.estimate(sites, outcome="y", treatment="hidden", instrument="z")
    assert fit.interval == (-math.inf, math.inf)
    assert "unbounded" in repr(fit)
    assert fit.tidy()["conf_set"][0].startswith("unbounded")


def test_an_empty_set_has_no_ends(sites):
    table = sites.assign(d=sites.z + sites.hidden, y=sites.other + sites.hidden / 10)
    fit = counterweight.estimate(table, outcome="y", treatment="d", instrument=["z", "other"], variance="anderson-rubin")
    assert all(map(math.isnan, fit.interval))
    assert fit.tidy()["conf_set"][0].startswith("empty")
    assert math.isnan(fit.tidy()["conf_low"][0])


def test_two_clusters_give_no_interval(sites):
    fit = counterweight.estimate(sites[sites.site.isin([3, 4])], outcome="y", treatment="t", cluster="site")
    assert all(map(math.isnan, (fit.standard_error, fit.degrees_of_freedom, *fit.interval)))
    assert fit.tidy()["conf_set"][0].startswith("none")
