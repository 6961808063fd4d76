"""Carrying a delay on through its duty: what follows a late leg leaves as soon as its sit allows."""

from collections.abc import Mapping, Sequence
from itertools import dropwhile, pairwise

from legality.model.keys import Entry, Key
from legality.model.legs import TIME_FIELDS, Leg
from legality.model.retimings import retimed
from legality.model.times import MINUTE, format_duration
from legality.questions.drafts import Draft
from legality.questions.examiner import Backend, Breach, Declared, Duty
from legality.questions.late_duty import TURN
from legality.questions.planned_times import new_plan
from legality.questions.roster_fit import FITS_ROSTER
from legality.questions.search import Task, ThresholdSearch, run
from legality.questions.variants import Family, Variant, shift_all

_STRIDE = 5


def carried_on(
    engine: Backend, given: Draft, duties: Sequence[Duty], new_legs: Mapping[Key, Leg]
) -> tuple[dict[Key, Entry], list[str]]:
    """The entries that have to move, with their new times, and what was taken for granted. `new_legs` stay as given."""
    moved: dict[Key, Entry] = {}
    declared, was, notes = engine.examiner(given.crew).declared, given.timeline, []
    for duty in duties:
        delays: dict[Key, int] = {}
        for one, other in pairwise(dropwhile(lambda key: key not in new_legs, duty.keys)):
            delay = (new_legs[one].arrival - was[one].arrival) // MINUTE if one in new_legs else delays.get(one, 0)
            if delay <= 0 or other in new_legs:
                continue
            sit = max((was[other].departure - was[one].arrival) // MINUTE, 0)
            known = {**new_legs, **moved}
            so_far = given.keeping(duty.keys, days_off=False).edited({k: known[k] for k in duty.keys if k in known})
            following = duty.keys[duty.keys.index(other) :]
            waiting = so_far.edited({key: _later(given.entries[key], delay) for key in following})
            # A sit of no length is never real, so rules that allow one say nothing of how short it can be.
            if not (shortest := run(engine, _shortest_sit(declared, waiting, (one, other), following, sit))):
                shortest = min(sit, TURN // MINUTE)
                if sit - delay < shortest:
                    length = format_duration(shortest)
                    notes.append(f"No rule sets a shortest sit before {other.id}, so it is taken to need {length}")
            if (late := delay - max(sit - shortest, 0)) > 0:
                delays[other], moved[other] = late, _later(given.entries[other], late)
    return moved, notes


def _later(entry: Entry, minutes: int) -> Entry:
    return retimed(entry, dict.fromkeys(TIME_FIELDS, minutes))


def _shortest_sit(
    declared: Declared, duty: Draft, ends: tuple[Key, Key], following: Sequence[Key], sit: int
) -> Task[int]:
    """The least minutes between two entries that break no rule on sits. At most the `sit` that they have."""
    duty = duty.edited({key: new_plan(declared, entry) for key, entry in duty.entries.items()})
    family = Family(duty, lambda minutes: dict.fromkeys(following, shift_all(minutes - sit)))

    def counts(breach: Breach) -> bool:
        return breach.rule == FITS_ROSTER or (breach.rule in declared.sit_rules and breach.keys == ends)

    grid = {*range(0, sit, _STRIDE), sit}
    search = ThresholdSearch(lambda minutes: Variant(family, minutes), grid, counts, for_legal=True, ahead=16)
    yield from search.settle()
    return sit if search.found is None else search.found
