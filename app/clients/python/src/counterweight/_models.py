"""One of scikit-learn's models, with all that is nested in it: how it takes weights, its seeds, and whether it names columns."""
from __future__ import annotations

import contextlib
import copy
import functools
import importlib
import inspect
import sys
from collections.abc import Iterator
from typing import Any

DEEPEST = 12


def _parts(value: Any, depth: int = 0) -> Iterator[Any]:
    """Yields a model and every model, splitter or selector within it."""
    if depth > DEEPEST or isinstance(value, type):
        return
    if hasattr(value, "fit") or hasattr(value, "get_n_splits"):
        yield value
        value = getattr(value, "__dict__", {})
    for part in value.values() if isinstance(value, dict) else value if isinstance(value, (list, tuple)) else ():
        yield from _parts(part, depth + 1)


def _is_pipeline(model: Any) -> bool:
    return "sklearn.pipeline" in sys.modules and isinstance(model, sys.modules["sklearn.pipeline"].Pipeline)


def takes_weights(model: Any) -> bool:
    """A vote, a stack or a search hands its keywords on, so it takes weights if all of its models do."""
    if _is_pipeline(model):
        return takes_weights(model.steps[-1][1])
    parameters = inspect.signature(model.fit).parameters
    if "sample_weight" in parameters:
        return True
    hands_on = type(model).__module__.startswith("sklearn.") and any(own.kind == own.VAR_KEYWORD for own in parameters.values())
    return hands_on and all(takes_weights(part) for part in _parts(model) if part is not model and hasattr(part, "predict"))


def names_columns(model: Any) -> bool:
    """Returns whether a ColumnTransformer picks columns by their names or types."""
    def named(columns: Any) -> bool:
        listed = [columns.start, columns.stop] if isinstance(columns, slice) else [columns] if isinstance(columns, (str, int)) else columns
        return callable(columns) or any(isinstance(column, str) for column in listed)

    return any(named(columns) for part in _parts(model) for _, _, columns in getattr(part, "transformers", ()))


@functools.cache
def _weighted(pipeline: Any) -> Any:
    """Returns a kind of pipeline that takes weights as any model does, so that it can do so inside another."""
    def fit(self: Any, x: Any, y: Any = None, sample_weight: Any = None) -> Any:
        return pipeline.fit(self, x, y, **({} if sample_weight is None else {f"{self.steps[-1][0]}__sample_weight": sample_weight}))

    return type(pipeline.__name__, (pipeline,), {"fit": fit})


def trained(model: Any, x: Any, response: Any, weights: Any, seed: int) -> Any:
    """Returns a trained copy. What the model leaves to chance follows the seed."""
    own = importlib.import_module("sklearn.base").clone(model) if hasattr(model, "get_params") else copy.deepcopy(model)
    weighted = weights.min() < weights.max() and takes_weights(own)
    for part in list(_parts(own)):
        if getattr(part, "random_state", 0) is None and getattr(part, "shuffle", True) | hasattr(part, "fit"):
            part.random_state = seed % 2 ** 32
        if weighted and _is_pipeline(part) and takes_weights(part):
            part.__class__ = _weighted(part.__class__)
    with _unrouted():
        own.fit(x, response, **({"sample_weight": weights / weights.mean()} if weighted else {}))
    return own


def _unrouted() -> Any:
    """Under metadata routing, each model would have to ask for the weights."""
    library = sys.modules.get("sklearn")
    routes = library is not None and library.get_config().get("enable_metadata_routing")
    return library.config_context(enable_metadata_routing=False) if library and routes else contextlib.nullcontext()
