"""Reading crew members' ranked pairings, for `assign`."""

from legality.arguments import forgiving
from legality.errors import Code
from legality.files import DataFrame, FilePath, read_rows
from solver.running.amounts import amount


@forgiving
def read_preferences(path: FilePath | DataFrame) -> dict[tuple[str, str], float]:
    """Read the rank for each crew member and pairing. Lower is better.

    Args:
        path: A table of `crew`, `pairing` and `rank`.
    """
    ranks: dict[tuple[str, str], float] = {}
    for place, row in read_rows(path, ("crew", "pairing", "rank"), ()):
        if ranks.setdefault((row["crew"], row["pairing"]), rank := amount(place, "rank", row["rank"])) != rank:
            raise Code.DUPLICATE.error(
                f"{row['crew']} has already given {row['pairing']} another rank", "keep one", place
            )
    if not ranks:
        raise Code.EMPTY_INPUT.error("there are no preferences under the header", "add a row for each", path)
    return ranks
