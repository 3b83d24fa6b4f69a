"""The engine's failures and warnings, as Python's."""
from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any


class CounterweightError(Exception):
    """A failure, with its code and any arm and terms at fault."""

    def __init__(self, message: str, code: str = "bug", terms: Sequence[str] = (), arm: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.code = code
        self.terms = list(terms)
        self.arm = arm


class InputError(CounterweightError, ValueError):
    """A wrong call or unusable input: exit status 2."""


class NoSolutionError(CounterweightError):
    """No solution exists, or the solver did not reach one: exit status 3."""


class EngineNotFoundError(CounterweightError):
    """There is no Java 17 or later to run the engine, and no launcher."""


class CounterweightWarning(UserWarning):
    """A doubt about a result. Its text starts with its code, so that a filter can pick it out."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


def error_of(failure: Mapping[str, Any]) -> CounterweightError:
    kinds: dict[str, type[CounterweightError]] = {"no-solution": NoSolutionError, "bug": CounterweightError}
    return kinds.get(failure["code"], InputError)(failure["message"], failure["code"], failure.get("terms", ()), failure.get("arm"))
