"""A quantity's interval, from JSON in which every number that is not finite is null."""
from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any


def freedom(target: Mapping[str, Any]) -> float:
    """Returns the degrees of freedom: infinite for the normal distribution, and NaN without a standard error."""
    return math.nan if target["standardError"] is None else float(target.get("degreesOfFreedom") or math.inf)


def ends(target: Mapping[str, Any]) -> tuple[float, float]:
    """Returns the ends that span its confidence set. Both are NaN if that is empty, or if there is none."""
    return (math.nan, math.nan) if target["standardError"] is None or target.get("confidenceSet") == [] else _span(target["interval"])


def oddity(target: Mapping[str, Any]) -> str | None:
    """Words a confidence set that is not one bounded interval."""
    if target["standardError"] is None:
        return "none: the data cannot show the spread"
    pieces = [_span(piece) for piece in target.get("confidenceSet", [target["interval"]])]
    if not pieces:
        return "empty: no value fits all the instruments"
    unbounded = any(math.isinf(end) for piece in pieces for end in piece)
    return "unbounded: " * unbounded + ", or ".join(_piece(*piece) for piece in pieces) if unbounded or len(pieces) > 1 else None


def _span(interval: Mapping[str, Any]) -> tuple[float, float]:
    return -math.inf if interval["lower"] is None else interval["lower"], math.inf if interval["upper"] is None else interval["upper"]


def _piece(lower: float, upper: float) -> str:
    if math.isinf(lower):
        return "any value" if math.isinf(upper) else f"below {upper:.4g}"
    return f"above {lower:.4g}" if math.isinf(upper) else f"{lower:.4g} to {upper:.4g}"
