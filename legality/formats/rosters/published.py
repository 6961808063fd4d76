"""Giving each roster its published twin from another file."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from legality.errors import Code
from legality.formats.rosters.crew_ids import one_spelling
from legality.formats.text.doubts import Doubts
from legality.model.rosters import Roster


def with_published(
    rosters: Sequence[Roster], published: Sequence[Roster], place: object, absent: str = "it is taken to be unchanged"
) -> list[Roster]:
    """Matched by crew id. `place` is where the published ones come from, and `absent` what follows from having none."""
    doubts, ids = Doubts(), [roster.id for roster in rosters]
    spelling = one_spelling([*ids, *(each.id for each in published)], "crew member", place, doubts)
    twins = {spelling[each.id]: each for each in published}
    for id, count in Counter(spelling[each.id] for each in published).items():
        if count > 1:
            raise Code.DUPLICATE.error(f"crew {id} has {count} published rosters", "join them, or keep one", place)
    wanted = {spelling[id] for id in ids}
    if wanted.isdisjoint(twins):
        raise Code.UNKNOWN_NAME.error(
            "none of its crew ids is among the rosters to check", "use the same ids in both files", place
        )
    for id, twin in twins.items():
        if id not in wanted:
            doubts.add(
                "spare", place, f"crew {id} has no roster to check, so its published one is not used", code=Code.UNREAD
            )
        elif twin.published:
            doubts.add(
                "nested",
                place,
                f"the roster of {id} holds an earlier published one, which is not used",
                code=Code.UNREAD,
            )
    for roster in rosters:
        if spelling[roster.id] not in twins and not roster.published:
            doubts.add("missing", place, f"crew {roster.id} has no published roster, so {absent}")
        elif spelling[roster.id] in twins and roster.published:
            doubts.add("replaced", place, f"this replaces the published roster that {roster.id} holds")
    doubts.warn()
    return [
        replace(each, published=replace(own, published=None)) if (own := twins.get(spelling[each.id])) else each
        for each in rosters
    ]
