"""What is said where a default stands in for someone's qualification."""

from collections import defaultdict
from collections.abc import Sequence

from legality.errors import Code
from legality.model.verdicts import Verdict

CURE = "remove the default, so that a missing value is an error"
GRANTED = f"The column '{{}}' is blank or missing, and the rule '{{}}' takes it as held by default: state it, or {CURE}"
_MOST_NAMED = 5


def warn_of_defaults(verdicts: Sequence[Verdict]) -> None:
    """For a caller that shows no verdicts: name those whom a default qualified."""
    people, ending = defaultdict[str, list[str]](list), GRANTED.rpartition("}")[2]
    for verdict in verdicts:
        for note in (each for each in verdict.assumptions if each.endswith(ending)):
            people[note].append(verdict.id)
    for note, ids in people.items():
        more = f" and {len(ids) - _MOST_NAMED:,} more" * (len(ids) > _MOST_NAMED)
        problem, _, cure = note.rpartition(": ")
        Code.ASSUMED.warn(f"t{problem[1:]}", cure, place=f"crew {', '.join(ids[:_MOST_NAMED])}{more}")
