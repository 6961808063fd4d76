"""A user's own time zones for airports."""

import os
from collections.abc import Iterable

from legality.errors import InputError
from legality.formats.tables.sheet import read_rows
from legality.formats.text.files import FilePath
from legality.model.airports import require_zone


def read_airports(path: FilePath | Iterable[FilePath]) -> dict[str, str]:
    """Read CSV files with the columns `code`, `zone` and optionally `longitude`, for any `airports=` argument."""
    zones: dict[str, str] = {}
    for file in [path] if isinstance(path, str | os.PathLike) else path:
        for place, row in read_rows(file, ("code", "zone"), ("longitude",)):
            entry = f"{row['zone']} {row.get('longitude', '')}".strip()
            require_zone(entry, place)
            if zones.setdefault(row["code"].upper(), entry) != entry:
                raise InputError(f"{place}: airport {row['code']} already has another zone or longitude; keep one")
    return zones
