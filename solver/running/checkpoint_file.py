"""What every checkpoint shares: a JSON file with a schema number and a hash of the inputs that it is for."""

import hashlib
import json
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from legality.errors import Code, InputError
from legality.files import FilePath, read_text, write_text

SCHEMA = 1
_SECONDS_BETWEEN_WRITES = 2.0
_CURE = "delete it, or name another file"
_Contents = TypeVar("_Contents")


class CheckpointFile:
    """It is written for the first of `inputs`, and read if it is for any. `subject` names them, for an error."""

    def __init__(self, path: FilePath, subject: str, *inputs: object) -> None:
        self.path, self._subject, self._written_at = path, subject, -_SECONDS_BETWEEN_WRITES
        self._hashes = [hashlib.sha256(json.dumps(each, default=str).encode()).hexdigest() for each in inputs]
        self._failing = False

    @property
    def due(self) -> bool:
        return time.monotonic() - self._written_at >= _SECONDS_BETWEEN_WRITES

    def read(self, parse: Callable[[Any], _Contents]) -> _Contents | None:
        """None if there is no file yet. `parse` may take its shape for granted: if it fails, the file is damaged."""
        if not Path(self.path).exists():
            return None
        try:
            stored = json.loads(read_text(self.path))
            if stored["schema"] != SCHEMA:
                problem = f"schema is {stored['schema']!r}, and this Dutyline reads {SCHEMA}"
                raise Code.NEWER_SCHEMA.error(problem, "upgrade", self.path)
            if stored["checkpoint"] not in self._hashes:
                raise Code.OTHER_RULES.error(f"it is for another {self._subject}", _CURE, self.path)
            return parse(stored)
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
            raise Code.FILE_SYNTAX.error("this is not a whole checkpoint", _CURE, self.path) from None

    def write(self, contents: Mapping[str, object]) -> bool:
        """Whether it was written. A checkpoint is there to save a run, so its failure only warns, and only once."""
        try:
            write_text(self.path, json.dumps({"schema": SCHEMA, "checkpoint": self._hashes[0], **contents}) + "\n")
        except InputError as error:
            if not self._failing:
                cure = "the run goes on, and tries again at each save"
                Code.FILE_UNWRITABLE.warn(f"the checkpoint {error.diagnostic.problem}", cure, self.path)
            self._failing = True
        else:
            self._failing = False
        self._written_at = time.monotonic()
        return not self._failing
