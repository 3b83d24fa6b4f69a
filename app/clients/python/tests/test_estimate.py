"""These run the engine. COUNTERWEIGHT_SHARED and COUNTERWEIGHT_EXAMPLES name the public data and the built example plugins."""
import json
import os
import pickle
import stat
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import counterweight
from counterweight import _call, _engine, _frames

MAIN_JOB = dict(outcome="y", treatment="d", instrument="z", covariates=["age", "income", "factor(region)"], cluster="site")
PLAIN = dict(outcome="y", treatment="z", covariates="age", degree=1)


def folder(variable):
    return Path(os.environ.get(variable) or pytest.skip(f"{variable} is not set"))


def command_line(*arguments):
    return json.loads(subprocess.run([*_engine.command(), "estimate", *arguments, "--format=json"], check=True, stdout=subprocess.PIPE).stdout)


def assert_same(fit, expected, tolerance=1e-12):
    assert (fit.estimate, fit.standard_error) == pytest.approx((expected["estimate"], expected["standardError"]), rel=tolerance, abs=0)


def test_every_kind_of_table_matches_the_command_line(offer, tmp_path):
    offer.to_csv(file := tmp_path / "offer.csv", index=False)
    expected = command_line(file, *"--outcome y --treatment d --instrument z --covariates age,income,factor(region) --cluster site".split())
    fit = counterweight.estimate(offer, **MAIN_JOB)
    assert_same(fit, expected)
    assert fit.interval == pytest.approx((expected["interval"]["lower"], expected["interval"]["upper"]))
    assert (fit.p_value, fit.balance["column"]) == (pytest.approx(expected["pValue"]), "z")
    assert str(pickle.loads(pickle.dumps(fit))).startswith("Average treatment effect (ATE) of d on y")
    assert "&lt;svg" in fit._repr_html_()
    for table in (file, offer.to_dict("list"), pl.from_pandas(offer), pa.Table.from_pandas(offer)):
        other = counterweight.estimate(table, **MAIN_JOB)
        assert_same(other, expected)
        assert np.asarray(other.weights) == pytest.approx(list(fit.weights))


def test_advice_is_in_keywords(offer):
    gappy = offer.assign(age=offer.age.where(offer.index > 9))
    with pytest.warns(counterweight.CounterweightWarning, match='Try missing="indicator", which'):
        fit = counterweight.estimate(gappy, **PLAIN, missing="drop")
    assert "--" not in str(fit)
    assert counterweight.estimate(gappy, **PLAIN, **fit.json["warnings"][0]["remedies"][0]["flags"]).rows["used"] == len(offer)
    for wrong, phrase in [(dict(dose_degree=8), "`dose_degree` cannot be"), (dict(degre=1), "Did you mean `degree`")]:
        with pytest.raises(counterweight.InputError, match=phrase):
            counterweight.estimate(offer, outcome="y", treatment="age", **wrong)


def test_found_terms_can_be_given_back(offer, tmp_path):
    bent = offer.assign(y=offer.y + 5 * (offer.income - offer.income.median()).clip(lower=0))
    bent.to_csv(file := tmp_path / "bent.csv", index=False)
    call = dict(outcome="y", treatment="z", variance="sandwich")
    fit = counterweight.estimate(bent, covariates=["age", "income"], **call)
    assert any(term.startswith("max(") for term in fit.found["terms"])
    for table in (bent, file):
        fixed = counterweight.estimate(table, covariates=["age", "income", *fit.found["terms"]], degree=1, **call)
        assert fixed.estimate == pytest.approx(fit.estimate, abs=0.01 * fit.standard_error)


def test_by_default_a_row_with_a_gap_hands_on_its_weight(offer):
    gappy = offer.assign(age=offer.age.where(offer.index % 7 > 0))
    fit = counterweight.estimate(gappy, **PLAIN | dict(covariates=["age", "income"]))
    assert (fit.weights == 0).equals(gappy.age.isna()) and fit.rows["used"] == len(offer)
    assert (gappy.income * fit.weights).sum() / fit.weights.sum() == pytest.approx(offer.income.mean())


def test_each_weight_is_on_its_own_row(offer):
    mixed = offer.sample(frac=1, random_state=1).rename(index="person {}".format)
    mixed.iloc[::37, 0] = np.nan
    with pytest.warns(counterweight.CounterweightWarning, match="^rows-dropped") as caught:
        fit = counterweight.estimate(mixed, **PLAIN, by="region", missing="drop")
    assert caught[0].filename == __file__
    assert fit.weights.isna().equals(mixed.age.isna()) and fit.row_values.used.equals(mixed.age.notna())
    treated = mixed.dropna().query("z == 1").sort_index()
    assert (treated.age * fit.weights).sum() / fit.weights[treated.index].sum() == pytest.approx(mixed.age.mean())
    assert list(fit.row_values.group.dropna()) == list(mixed.dropna().region.astype(str))
    assert fit.groups["2"].rows["used"] == len(mixed.dropna().query("region == 2"))


def test_types_and_odd_names_pass_and_only_the_needed_columns_are_written(offer, monkeypatch):
    odd = pd.DataFrame({"-pay; $(x)": offer.y, "it's": offer.z == 1, "âge, in years": offer.age, "a`b": offer.region.astype("category"), 7: offer.income,
                        "day": pd.Timestamp("2020-01-01") + pd.to_timedelta(offer.site, "D"), "secret": offer.d})
    send, sent = _frames.Frame.send, []

    def watch(frame, positions):
        assert stat.S_IMODE(frame.file.parent.stat().st_mode) == 0o700
        sent.extend(frame.names[position] for position in positions)
        send(frame, positions)

    expected = counterweight.estimate(offer[offer.site >= 10], **PLAIN | {"covariates": "age,factor(region),income"})
    monkeypatch.setattr(_frames.Frame, "send", watch)
    fit = counterweight.estimate(odd, outcome="-pay; $(x)", treatment="it's", covariates=["âge, in years", "a`b", 7], where="day>=2020-01-11", degree=1)
    assert_same(fit, expected.json, 1e-10)
    assert set(sent) == set(map(str, odd.columns)) - {"secret"}


def test_flags_may_be_tables_mappings_and_switches(offer):
    older = offer[offer.age > 33]
    fit = counterweight.estimate(offer, **PLAIN, target=older, no_terms_check=True, weights=None)
    assert fit.estimate == pytest.approx(counterweight.estimate(offer, **PLAIN, target_means={"age": older.age.mean()}).estimate)


@pytest.mark.parametrize("code", [-99, "refused"])
def test_a_code_may_be_declared_missing(offer, code):
    with pytest.warns(counterweight.CounterweightWarning, match="rows-dropped"):
        coded = counterweight.estimate(offer.assign(age=offer.age.where(offer.site > 1, code)), **PLAIN, na=code, missing="drop")
    assert_same(coded, counterweight.estimate(offer[offer.site > 1], **PLAIN).json)


def test_failures_carry_their_fields(offer):
    with pytest.raises(counterweight.InputError, match="no column 'agee'.*age") as wrong:
        counterweight.estimate(offer, **PLAIN | {"covariates": "agee"})
    assert wrong.value.code == "unusable-input"
    with pytest.raises(counterweight.NoSolutionError) as none:
        counterweight.estimate(offer.assign(age=offer.age + 100 * offer.z), **PLAIN)
    assert none.value.terms == ["age"] and none.value.arm.startswith("z = ")
    with pytest.raises(counterweight.InputError, match="has 2 values"):
        counterweight.estimate({"y": [1, 2, 3], "z": [0, 1], "age": [1, 2, 3]}, **PLAIN)


def test_compare_and_plugins(offer):
    results = counterweight.compare(offer, **PLAIN, estimators=["calibration", "aipw"])
    assert list(results) == ["calibration", "aipw"] and "aipw" in str(results)
    assert_same(results["calibration"], counterweight.estimate(offer, **PLAIN).json)
    assert "late" in counterweight.plugins("2sls")[0]["estimands"]


def test_progress_shows_and_an_interrupt_stops_java(offer, monkeypatch, capsys):
    show = _call.Exchange.show

    def interrupt(exchange, progress):
        show(exchange, progress)
        if progress:
            raise KeyboardInterrupt

    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    monkeypatch.setattr(_call.Exchange, "show", interrupt)
    with pytest.raises(KeyboardInterrupt):
        counterweight.estimate(offer, **PLAIN, variance="bootstrap", replicates=100_000)
    assert "/100000" in capsys.readouterr().err
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


@pytest.mark.parametrize("version, found", [(None, "none was found"), ("1.8.0_292", "is Java 8;"), ("11.0.2", "is Java 11;")])
def test_a_missing_or_old_java_gets_one_sentence(version, found, tmp_path, monkeypatch):
    if version:
        (tmp_path / "java").write_text(f"#!/bin/sh\necho 'openjdk version \"{version}\"' >&2\n")
        (tmp_path / "java").chmod(0o755)
    monkeypatch.setattr(_engine, "BUNDLED", tmp_path)
    monkeypatch.setattr(os, "environ", {"PATH": str(tmp_path), "PYTEST_CURRENT_TEST": ""})
    with pytest.raises(counterweight.EngineNotFoundError, match=f"needs Java 17 or later, but .*{found}"):
        counterweight.plugins()


def test_a_plugin_and_its_flag_work():
    examples = folder("COUNTERWEIGHT_EXAMPLES")
    flags = dict(outcome="after", treatment="joined", covariates="age", estimator="did", before="before", plugins=examples / "did/target")
    expected = command_line(examples / "panel.csv", *(f"--{name}={value}" for name, value in flags.items()))
    assert_same(counterweight.estimate(pd.read_csv(examples / "panel.csv"), **flags), expected)


@pytest.mark.filterwarnings("ignore::counterweight.CounterweightWarning")
@pytest.mark.parametrize("name", ["sipp-late", "lalonde-att"])
def test_the_reference_cases_agree(name):
    shared = folder("COUNTERWEIGHT_SHARED")
    cases = json.loads((shared / "reference/cases.json").read_text())
    case = next(case for case in cases if case["id"] == name)
    file, *words = case["arguments"].split()
    flags = {flag[2:]: value for flag, value in zip(words[::2], words[1::2])}
    assert_same(counterweight.estimate(pd.read_csv(shared / "data" / file), **flags), case, 1e-7)
