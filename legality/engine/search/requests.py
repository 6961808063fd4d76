"""Checks on what a session is asked. A client makes them too, and so imports nothing else of the engine."""

from collections.abc import Sequence

from legality.errors import Code
from legality.model.rosters import Roster
from legality.stream import Outline, RosterOutline

# What stands in for a rule's name where work cannot be put on a roster at all.
UNFIT = ("overlap", "before_the_period")


def category_of(crews: Sequence[Roster], usual: str) -> str:
    if not crews:
        raise Code.EMPTY_INPUT.error("there are no crews", "give at least one")
    first = crews[0].category or usual
    if other := next((crew for crew in crews if (crew.category or usual) != first), None):
        raise Code.BAD_ARGUMENTS.error(
            f"rosters {crews[0].id} and {other.id} differ in category", "open a session for each category"
        )
    return first


def require_watches(watches: Sequence[int], outline: Outline) -> None:
    if len(set(watches)) < len(watches) or not all(0 <= number < len(outline.watches) for number in watches):
        raise Code.BAD_VALUE.error(
            f"watches must be distinct numbers under {len(outline.watches)}, as the outline lists them"
        )


def require_measurable(measure: Sequence[int], outline: RosterOutline) -> None:
    if len({*measure}) < len(measure) or not all(len(UNFIT) <= rule < len(outline.rules) for rule in measure):
        raise Code.BAD_VALUE.error(
            f"rules to measure are numbers from 2 to {len(outline.rules) - 1}", "give each at most once"
        )
