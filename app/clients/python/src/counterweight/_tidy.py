"""Results as rows of a table."""
from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from . import _intervals

Row = dict[str, Any]

LABELS = ("model", "outcome", "estimator", "estimand", "group", "set", "term")
FIGURES = ("estimate", "std_error", "statistic", "p_value", "conf_low", "conf_high", "df")

# A member may be of one of these parts of a result, which JSON lists under another name.
PARTS = {"estimator": "results", "outcome": "outcomes", "group": "groups"}


def rows(json: Mapping[str, Any], everything: bool) -> Iterator[Row]:
    """Yields a result's effects, or all its quantities, for each estimator, outcome and group. One without an answer is a row with its error."""
    parts: dict[tuple[str, ...], Mapping[str, Any]] = {(): json}
    parts |= {(kind, part[kind]): part for kind, name in PARTS.items() for part in json.get(name, ())}
    found: dict[tuple[str, ...], list[Row]] = {key: [] for key in parts}
    for each in json.get("sets", ()):
        for member in each["members"] if everything or each["name"] == "effects" else ():
            key = next(((kind, member["of"][kind]) for kind in PARTS if kind in member["of"]), ())
            found[key].append(_member(each["name"], member, {**json, **parts[key]}))
    for own in found.values():
        yield from own


def _member(name: str, member: Mapping[str, Any], part: Mapping[str, Any]) -> Row:
    outcome = part.get("outcome") or ",".join(part.get("columns", {}).get("outcome", ()))
    about = {"outcome": outcome or None, **{label: part.get(label) for label in ("estimator", "estimand", "group")}}
    if "error" in member:
        return about | {"error": member["error"]}
    treatment = ",".join(part["columns"].get("treatment", ())) or part["estimand"]
    effect = f"{treatment} = {member['of']['level']} vs {member['of']['versus']}" if "versus" in member["of"] else treatment
    codes = ", ".join(dict.fromkeys(warning["code"] for warning in part["warnings"]))
    row = _row("estimate", effect, member) if name == "effects" else _row(name, member["name"], member)
    return about | row | {"rows": part["rows"]["used"], "warnings": codes}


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
