"""scikit-learn's models as learners. They are cross-fitted here, on the engine's folds, and reach the engine as columns of predictions."""
from __future__ import annotations

import importlib
import re
from collections.abc import Mapping
from typing import Any

from . import _frames, _models
from ._call import call
from ._columns import encode
from ._errors import CounterweightWarning, InputError
from ._tables import Table, is_table

# The flags that decide the rows, their coding and their folds.
OF_THE_ROWS = ("outcome", "treatment", "covariates", "treated", "reference", "where", "weights", "cluster", "strata", "missing", "na", "decimal", "seed",
               "threads", "date_order")
FOLDS = 5
CLIP = 0.01

Columns = dict[str, list[Any]]


def _split(learners: object) -> tuple[dict[str, Any], list[object]]:
    """Returns the models by name, and the engine's own learners."""
    if isinstance(learners, Mapping):
        return {str(name): model for name, model in learners.items() if hasattr(model, "fit")}, [own for own in learners.values() if not hasattr(own, "fit")]
    listed = list(learners) if isinstance(learners, (list, tuple)) else [learners]
    models: dict[str, Any] = {}
    for model in (each for each in listed if hasattr(each, "fit")):
        name = type(model.steps[-1][1] if hasattr(model, "steps") else model).__name__
        models[f"{name}{len(models) + 1}" if name in models else name] = model
    return models, [each for each in listed if not hasattr(each, "fit")]


def resolve(table: Any, flags: Mapping[str, Any]) -> tuple[Any, Mapping[str, Any], list[CounterweightWarning]]:
    """Returns the call with each model among its learners replaced by its predictions, and any doubts about those."""
    models, own = _split(flags.get("learners"))
    if not models:
        return table, flags, []
    _require_one_analysis(table, flags)
    # A query need not give its rows in the same order twice.
    table = table.collect() if hasattr(type(table), "sink_parquet") else table
    asked = {name: flags[name] for name in OF_THE_ROWS if name in flags} | {"estimator": "regression", "learning_folds": flags.get("folds") or FOLDS}
    reply = call("estimate", table, asked)
    if "outcomes" in reply.json:
        raise InputError("A model among the learners predicts one outcome. Make one call for each.", "wrong-call")
    fitting = CrossFitting(_frames.read(reply.rows.content), int(flags.get("seed") or 1))
    for name, model in models.items():
        try:
            fitting.add(name, model, fitting.frame(Table(table), reply.json["columns"]["covariates"]) if _models.names_columns(model) else fitting.x)
        except (ValueError, TypeError, KeyError, ImportError) as failure:
            if isinstance(failure, InputError):
                raise
            raise InputError(f"The learner {name} could not be trained on {', '.join(reply.json['columns']['covariates'])}: {failure}\n"
                             "Change its settings, or name the columns that it needs in `covariates`.", "wrong-call") from failure
    # The multiply robust estimator only balances a propensity, and never divides by it.
    if flags.get("estimator") != "multiply-robust":
        fitting.clip(float(flags.get("clip") or CLIP))
    rest = {name: value for name, value in flags.items() if own or name not in ("folds", "clip")} | {"learners": own or None}
    for flag, predictions in fitting.predictions.items():
        given = flags.get(flag) or []
        rest[flag] = [*(given if isinstance(given, (list, tuple)) else [given]), *predictions]
    return table, {"estimator": "aipw"} | rest, fitting.doubts


def _require_one_analysis(table: object, flags: Mapping[str, Any]) -> None:
    if not is_table(table):
        raise InputError("A model among the learners needs the table in memory. Read the file into a frame.", "wrong-call")
    for name in ("imputation", "instrument", "event", "config"):
        if flags.get(name) is not None:
            raise InputError(f"A model among the learners cannot be joined with `{name}`. Leave out one of them.", "wrong-call")
    if flags.get("covariates") is None:
        raise InputError("A model among the learners needs `covariates`. Give them.", "wrong-call")


class CrossFitting:
    """Predicts each row that is used from models that were trained without its fold."""

    def __init__(self, columns: Mapping[str, Any], seed: int) -> None:
        self.numpy = importlib.import_module("numpy")
        self.seed = seed
        self.used = self.numpy.asarray(columns["used"].values) == 1
        values = {name: self.numpy.asarray(column.values)[self.used] for name, column in columns.items()}
        self.coded = {name.removeprefix("x:"): column for name, column in values.items() if name.startswith("x:")}
        self.x = self.numpy.column_stack(list(self.coded.values()))
        self.fold, self.outcome, self.treated, self.weight = (values[name] for name in ("fold", "outcome", "treated", "sampling_weight"))
        self.predictions: Columns = {"propensity_columns": [], "treated_outcome_columns": [], "control_outcome_columns": []}
        self.doubts: list[CounterweightWarning] = []

    def frame(self, table: Table, covariates: list[str]) -> Any:
        """Returns the covariates under their names, for a model that picks some. A category is then the table's own column, and not its indicators."""
        columns = {name.strip("`"): column for name, column in self.coded.items()}
        for term in covariates:
            name = re.sub(r"^factor\((.*)\)$", r"\1", term).strip("`")
            if term not in self.coded and name in table.names:
                columns = {own: column for own, column in columns.items() if not own.startswith(f"{term}=".lstrip("`"))}
                values = encode(table.columns([table.names.index(name)])[0]).decoded()
                columns[name] = [value for value, used in zip(values, self.used) if used]
        return importlib.import_module("pandas").DataFrame(columns)

    def add(self, name: str, model: Any, x: Any) -> None:
        """A classifier predicts the treatment, and an outcome of 0 and 1. A regressor predicts the outcome in each arm."""
        classifies = hasattr(model, "predict_proba")
        if not classifies and hasattr(model, "decision_function"):
            raise InputError(f"The learner {name} gives no probabilities. Wrap it in CalibratedClassifierCV.", "wrong-call")
        if len(set(self.weight[self.weight > 0])) > 1 and not _models.takes_weights(model):
            self.doubts.append(CounterweightWarning("learner-unweighted", f"{name} takes no sample_weight, so it was trained without the weights."))
        if classifies:
            self._predict("propensity_columns", f"{name}_propensity", model, x, self.treated, True)
        if not classifies or set(self.outcome[self.weight > 0]) <= {0, 1}:
            self._predict("treated_outcome_columns", f"{name}_treated", model, x, self.outcome, self.treated == 1)
            self._predict("control_outcome_columns", f"{name}_control", model, x, self.outcome, self.treated == 0)

    def _predict(self, flag: str, name: str, model: Any, x: Any, response: Any, among: Any) -> None:
        predicted = self.numpy.empty(len(response))
        for fold in self.numpy.unique(self.fold):
            held = self.fold == fold
            training = ~held & among & (self.weight > 0)
            predicted[held] = self._trained(model, x, response, training)(x[held])
        if not self.numpy.isfinite(predicted).all():
            raise InputError(f"The learner's predictions in {name} are not all finite. Try another learner.", "unusable-input")
        column = self.numpy.full(len(self.used), self.numpy.nan).view(type("Named", (self.numpy.ndarray,), {"name": name}))
        column[self.used] = predicted
        self.predictions[flag].append(column)

    def _trained(self, model: Any, x: Any, response: Any, rows: Any) -> Any:
        """Returns the function that a copy of the model learns."""
        if response[rows].min() == response[rows].max():
            return lambda x: response[rows][0]
        own = _models.trained(model, x[rows], response[rows], self.weight[rows], self.seed)
        return (lambda x: own.predict_proba(x)[:, 1]) if hasattr(own, "predict_proba") else (lambda x: self.numpy.ravel(own.predict(x)))

    def clip(self, least: float) -> None:
        if not 1e-6 <= least <= 0.25:
            raise InputError(f"`clip` cannot be {least}. Give a number from 0.000001 to 0.25.", "wrong-call")
        for column in self.predictions["propensity_columns"]:
            if moved := int(((column < least) | (column > 1 - least)).sum()):
                column.clip(least, 1 - least, out=column)
                self.doubts.append(CounterweightWarning(
                    "propensities-clipped", f"{column.name} was within {least} of 0 or 1 in {moved:,} of the rows, and was moved to that bound. "
                                            "The arms overlap poorly there; see whether the estimate changes with `clip`."))
