"""Results as rows of a table."""
from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from . import _intervals

Row = dict[str, Any]

LABELS = ("model", "outcome", "estimator", "estimand", "group", "set", "term")
FIGURES = ("estimate", "std_error", "statistic", "p_value", "conf_low", "conf_high", "df")


def rows(json: Mapping[str, Any], everything: bool) -> Iterator[Row]:
    """Yields a result's effects, or all its quantities, for each estimator, outcome and group. One without an answer is a row with its error."""
    if "results" in json or "outcomes" in json:
        for part in json.get("results") or json["outcomes"]:
            yield from rows(part, everything)
        return
    for part in (json, *json.get("groups", ())):
        known = {**json, **part}
        outcome = known.get("outcome") or ",".join(known.get("columns", {}).get("outcome", ()))
        about = {"outcome": outcome or None, **{name: known.get(name) for name in ("estimator", "estimand", "group")}}
        if "failure" in part:
            yield about | {"error": part["error"]}
        else:
            codes = ", ".join(dict.fromkeys(warning["code"] for warning in part["warnings"]))
            yield from (about | row | {"rows": part["rows"]["used"], "warnings": codes} for row in _quantities(part, everything))


def _quantities(json: Mapping[str, Any], everything: bool) -> Iterator[Row]:
    headline, *others = json["targets"]
    treatment = ",".join(json["columns"].get("treatment", ())) or json["estimand"]
    contrasts = _contrasts(json)
    for contrast in contrasts:
        yield _row("estimate", f"{treatment} = {contrast['level']} vs {json['levels']['control']}", contrast)
    if not contrasts:
        yield _row("estimate", treatment, {**headline, "confidenceSet": json["confidenceSet"]})
    if everything:
        yield from (_row(target["set"], target["name"], target) for target in others)


def _contrasts(json: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    """Returns each arm against the reference, on the headline's measure, if there are more than two arms."""
    if "levelEffects" in json and json["scale"] == "difference":
        return [each | {"scale": "difference"} for each in json["levelEffects"]["contrasts"]]
    headline, *others = json["targets"]
    treated, control = json["levels"].get("treated"), json["levels"].get("control")
    arms = [arm["level"] for arm in json.get("balance", {}).get("arms", ()) if arm["level"] != control]
    # Some set repeats the headline, with the treated level in its own name or its members'. The other arms' are named alike.
    for twin in others if len(arms) > 1 and treated in arms else ():
        if twin["scale"] == headline["scale"] and twin["estimate"] is not None and math.isclose(twin["estimate"], headline["estimate"]):
            found = [target | {"level": arm} for arm in arms for target in others if (target["set"], target["name"]) == _renamed(twin, treated, arm)]
            if len(found) == len(arms):
                return found
    return []


def _renamed(target: Mapping[str, Any], level: str, other: str) -> tuple[str, str] | None:
    group, name = target["set"], target["name"]
    if group.endswith(f":{level}"):
        return group.removesuffix(level) + other, name
    return (group, other + name.removeprefix(level)) if f"{name}:".startswith(f"{level}:") else None


def _row(group: str, term: str, target: Mapping[str, Any]) -> Row:
    """A ratio's statistic is that of its logarithm, and a level has none."""
    estimate, error = target["estimate"], target["standardError"]
    lower, upper, freedom = (None if math.isnan(figure) else figure for figure in (*_intervals.ends(target), _intervals.freedom(target)))
    tested = target.get("pValue") is not None and estimate is not None and error and (target["scale"] != "ratio" or estimate > 0)
    statistic = None if not tested else estimate / error * (math.log(estimate) if target["scale"] == "ratio" else 1)
    return {"set": group, "term": term, "estimate": estimate, "std_error": error, "statistic": statistic, "p_value": target.get("pValue"),
            "conf_low": lower, "conf_high": upper, "df": freedom, "conf_set": _intervals.oddity(target)}


def columns(found: Iterable[Row]) -> dict[str, list[Any]]:
    """Leaves out the labels that no row has."""
    listed = list(found)
    names = [name for name in (*LABELS, *FIGURES, "conf_set", "rows", "warnings", "error")
             if name in FIGURES or any(row.get(name) is not None for row in listed)]
    return {name: [_number(row.get(name)) if name in FIGURES else row.get(name) for row in listed] for name in names}


def table_one(json: Mapping[str, Any]) -> dict[str, list[Any]] | None:
    found = next((table["rows"] for table in json.get("tables", ()) if table["name"] == "table-1"), None)
    return found and {"covariate": [row["name"] for row in found]} | {name: [_number(row.get(name)) for row in found] for name in found[0] if name != "name"}


def _number(value: float | None) -> float | None:
    return None if value is None else float(value)
