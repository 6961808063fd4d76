"""When a duty must end: its latest release, with whatever follows its last sector."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from legality.model.keys import Key
from legality.model.retimings import Minutes
from legality.model.times import DAY, MINUTE
from legality.questions.examiner import Backend, Duty
from legality.questions.late_duty import TURN, LateDuty
from legality.questions.limits import RawLimit
from legality.questions.search import BreachFilter, Task, ThresholdSearch, stride_for
from legality.questions.variants import Family, Shifts, Variant, shift_all


def as_release(engine: Backend, duty: Duty, edge: RawLimit) -> RawLimit:
    """The same limits, each as the release that the rules give the duty there. A debrief may depend on the times."""
    if not edge.instant:
        return edge
    edges = (edge, *edge.later)
    ends = [[*dict.fromkeys((each.legal[0], each.legal[-1]))] for each in edges]
    alone = [
        family.at(minute).keeping(duty.keys, days_off=False).settled().roster for own in ends for family, minute in own
    ]
    releases = (duties[-1].release for duties in engine.examiner(alone[0]).duties(alone))
    first, *later = (
        replace(it, instant=min([next(releases) for _ in own])) for it, own in zip(edges, ends, strict=True)
    )
    return replace(first, later=later)


def shorter_tail(delays: LateDuty, counts: BreachFilter) -> Task[RawLimit | None]:
    """For a duty that is illegal as given, the least that it must save after its last sector. None if nothing will do.

    The time comes out of long waits, and then out of the last entry.
    """
    legs, final = delays.given.timeline, delays.tail[-1]
    spare = {
        other: max((legs[other].departure - legs[one].arrival - TURN) // MINUTE, 0)
        for one, other in pairwise((delays.sectors[-1], *delays.tail))
    }

    def sooner(minutes: Minutes) -> Shifts:
        shifts: dict[Key, dict[str, Minutes]] = {}
        for key, saved in zip(spare, np.cumsum([*spare.values()]).tolist(), strict=True):
            shifts[key] = shift_all(-np.minimum(minutes, saved))
        shifts[final] |= dict.fromkeys(("arrival", "release"), -minutes)
        return shifts

    waits, family = sum(spare.values()), Family(delays.given, sooner)
    most = min(waits + (legs[final].arrival - legs[final].departure) // MINUTE - 1, DAY)
    grid = {*range(0, most, stride_for(delays.given) // 2), most}
    search = ThresholdSearch(lambda minutes: Variant(family, minutes), grid, counts, for_legal=True)
    search.learn(0, False)
    yield from search.settle()
    if search.found is None:
        return None
    ways = [f"the wait before {key.id}" for key in spare if spare[key]] + [final.id] * (search.found > waits)
    condition = f"{delays.last.id} arrives as given, and the time is saved on {' and '.join(ways)}"
    return RawLimit.of(delays.last.arrival, [search], condition)
