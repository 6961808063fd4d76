"""Files that a command is about to write."""

import os
from pathlib import Path

from legality.errors import InputError


def require_writable(out: Path, *inputs: Path | None) -> None:
    """Refuse before the work is done, and never replace an input."""
    if out.is_dir() or not (os.access(out, os.W_OK) if out.exists() else os.access(out.resolve().parent, os.W_OK)):
        raise InputError(f"{out}: cannot be written; name a file in a folder that exists and is writable")
    if any(path and path.resolve() == out.resolve() for path in inputs):
        raise InputError(f"{out}: writing it would replace an input; choose another name")
