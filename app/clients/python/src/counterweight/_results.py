"""The engine's JSON, under Python's names."""
from __future__ import annotations

import html
import math
from collections.abc import Iterator, Mapping
from typing import Any

from ._call import Reply
from ._errors import CounterweightError, CounterweightWarning, error_of
from ._saved import SavedFit


class Estimate:
    """One estimator's result. Any member of the JSON is also an attribute, such as `p_value` or `targets`."""

    def __init__(self, json: dict[str, Any]) -> None:
        self.json = json
        self.estimate: float = json["estimate"]
        self.standard_error: float = json["standardError"]
        lower, upper = json["interval"]["lower"], json["interval"]["upper"]
        self.interval: tuple[float, float] = (-math.inf if lower is None else lower, math.inf if upper is None else upper)
        self.balance: dict[str, Any] | None = json.get("balance")
        self.warnings = [CounterweightWarning(warning["code"], warning["message"]) for warning in json["warnings"]]

    def __getattr__(self, name: str) -> Any:
        first, *rest = name.split("_")
        try:
            return vars(self)["json"][first + "".join(map(str.capitalize, rest))]
        except KeyError:
            raise AttributeError(f"This result has no '{name}'") from None

    def __repr__(self) -> str:
        return f"<{self.estimator}: {self.estimate:.6g}, standard error {self.standard_error:.3g}>"


def _attempt(json: dict[str, Any]) -> Estimate | CounterweightError:
    return error_of(json["failure"]) if "failure" in json else Estimate(json)


class _Shown:
    """Prints as the text summary, and in a notebook as the report."""

    summary: str
    report: str

    def __repr__(self) -> str:
        return self.summary.rstrip()

    def _repr_html_(self) -> str:
        return f'<iframe title="Counterweight report" sandbox srcdoc="{html.escape(self.report)}" style="width:100%;height:40em;border:0"></iframe>'


class Fit(_Shown, Estimate, SavedFit):
    """The result of `estimate`.

    `row_values` has the columns of --weights-out, with a row for each of the table's, in a table of the same kind. With `by`, `groups`
    has each group's estimate, or its error.
    """

    def __init__(self, reply: Reply) -> None:
        Estimate.__init__(self, reply.json)
        SavedFit.__init__(self, reply.fit)
        self.summary, self.report, self.row_values = reply.summary, reply.report, reply.rows
        self.groups = {group["group"]: _attempt(group) for group in reply.json.get("groups", ())}

    @property
    def weights(self) -> Any:
        """Each row's weight times its sampling weight; NaN where the row was left out. It is None for an estimator without weights."""
        names = self.row_values.column_names if hasattr(type(self.row_values), "column_names") else self.row_values
        return self.row_values["final_weight"] if "final_weight" in names else None


class Comparison(_Shown, Mapping[str, "Estimate | CounterweightError"]):
    """The result of `compare`: each estimator's estimate, or its error, by its id."""

    def __init__(self, reply: Reply) -> None:
        self.json, self.summary, self.report = reply.json, reply.summary, reply.report
        self._results = {result["estimator"]: _attempt(result) for result in reply.json["results"]}

    def __getitem__(self, estimator: str) -> Estimate | CounterweightError:
        return self._results[estimator]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)
