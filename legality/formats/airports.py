"""A user's own time zones and positions for airports."""

from collections.abc import Iterable

from legality.errors import Code
from legality.formats.tables.sheet import read_rows
from legality.formats.text.files import FilePath
from legality.formats.text.frames import DataFrame
from legality.model.airports import COORDINATES, require_zone


def read_airports(path: FilePath | DataFrame | Iterable[FilePath | DataFrame]) -> dict[str, str]:
    """Read time zones, for any `airports=` argument.

    Args:
        path: One or more tables or frames of `code`, `zone` and optionally `longitude` and `latitude`.
    """
    zones: dict[str, str] = {}
    for file in path if isinstance(path, Iterable) and not isinstance(path, str | DataFrame) else [path]:
        for place, row in read_rows(file, ("code", "zone"), tuple(COORDINATES)):
            if row.get("latitude") and not row.get("longitude"):
                raise Code.MISSING_VALUE.error(
                    f"airport {row['code']} has a latitude but no longitude", "give both", place
                )
            entry = " ".join(row.get(name, "") for name in ("zone", *COORDINATES)).strip()
            require_zone(entry, place)
            if zones.setdefault(row["code"].upper(), entry) != entry:
                raise Code.DUPLICATE.error(
                    f"airport {row['code']} already has another zone or position", "keep one", place
                )
    return zones
