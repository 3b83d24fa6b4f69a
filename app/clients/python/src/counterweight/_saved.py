"""A fit's effect as a formula of the covariates."""
from __future__ import annotations

import os
import shutil
import tempfile
import warnings
from pathlib import Path
from typing import Any

from ._call import call
from ._errors import CounterweightWarning, InputError


class SavedFit:
    """What predicts each row's effect. It holds no row of the data."""

    def __init__(self, text: str | None) -> None:
        self._saved = text

    def predict(self, table: object, /, **flags: object) -> Any:
        """Returns `effect`, `effect_error` and `note` for each row, in a table of the same kind. It needs only the covariates."""
        reply = call("predict", table, flags, self._text())
        for warning in reply.json["warnings"]:
            warnings.warn(CounterweightWarning(warning["code"], warning["message"]), stacklevel=2)
        return reply.rows.table()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the JSON that `load` and the command `predict` read, whole or not at all. A file that it replaces keeps its permissions."""
        text, target = self._text(), Path(path).expanduser().resolve()
        try:
            with tempfile.TemporaryDirectory(prefix=".counterweight-", dir=target.parent) as folder:
                Path(folder, "fit.json").write_text(text, encoding="utf-8")
                if target.exists():
                    shutil.copymode(target, Path(folder, "fit.json"))
                Path(folder, "fit.json").replace(target)
        except OSError as failure:
            raise InputError(f"The fit cannot be written to '{path}' ({failure.strerror}). Name a file in a folder that you can write to.",
                             "unusable-input") from None

    def _text(self) -> str:
        assert self._saved is not None
        return self._saved
