"""Causal treatment effects by balancing.

A table is a pandas or Polars frame, an Arrow table, a mapping of columns, or a path. Every flag of the command line is a keyword, with
underscores for its hyphens::

    fit = counterweight.estimate(df, outcome="y", treatment="d", instrument="z", covariates=["age", "income"])
"""
from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from typing import Any

from ._call import call, describe, read_fit
from ._errors import CounterweightError, CounterweightWarning, EngineNotFoundError, InputError, NoSolutionError
from ._results import Comparison, Estimate, Fit
from ._saved import SavedFit

__all__ = ["Comparison", "CounterweightError", "CounterweightWarning", "EngineNotFoundError", "Estimate", "Fit", "InputError",
           "NoSolutionError", "SavedFit", "compare", "estimate", "load", "plugins"]


def estimate(table: object, /, **flags: object) -> Fit:
    """Estimates one effect.

    Raises InputError for a wrong call or unusable input, and NoSolutionError if the data cannot answer.
    """
    fit = Fit(call("estimate", table, flags))
    _warn([("", fit), *((f"In group {name}: ", group) for name, group in fit.groups.items())])
    return fit


def compare(table: object, /, **flags: object) -> Comparison:
    """Runs every estimator that applies, or those in `estimators`, on the same rows."""
    comparison = Comparison(call("compare", table, flags))
    _warn((f"For {name}: ", result) for name, result in comparison.items())
    return comparison


def load(path: str | os.PathLike[str], /) -> SavedFit:
    """Reads a saved fit, to predict from. Nothing in the file is run."""
    return SavedFit(read_fit(path))


def plugins(provider: str | None = None, /, **flags: object) -> list[dict[str, Any]]:
    """Describes the installed estimators, bases, objectives, variances and readers, or the one with an id."""
    return describe(provider, flags)


def _warn(results: Iterable[tuple[str, Estimate | CounterweightError]]) -> None:
    for lead, result in results:
        found = result.warnings if isinstance(result, Estimate) else [CounterweightWarning(result.code, result.message)]
        for warning in found:
            warnings.warn(CounterweightWarning(warning.code, lead + warning.message), stacklevel=3)
