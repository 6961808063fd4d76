"""From a crew list, last month's rosters and those published before, to the people who are to be rostered."""

import math
import re
from collections import ChainMap, Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, date, timedelta
from difflib import get_close_matches

from legality import InputError, Pairing, Roster
from legality.errors import Code, Diagnostic, warn, within
from legality.files import read_moments, read_number
from legality.lists import contract_of, require_on_clock, with_ends
from legality.report import Staffing, judge_of
from legality.stream import Judge
from solver.rostering.model.crew_list import employed_in, warn_of_list, with_own_facts
from solver.rostering.model.local_time import instant_of, minute_of
from solver.rostering.model.ranks import Ranks
from solver.rostering.model.request import Owner, Person, Work, identity, span_of, zone_at
from solver.rostering.model.seam import Seam
from solver.rostering.model.wishes import Wish

_MOST_NAMED = 10


def people_of(
    crews: Sequence[Roster],
    work: Sequence[Work],
    period: tuple[date, date],
    engine: Judge,
    ranks: Ranks,
    *,
    wishes: Iterable[Wish],
    by_seniority: bool,
    carry_in: Sequence[Roster],
    previous: Sequence[Roster],
    staffing: Staffing | None,
    locked: Collection[str],
    owners: Mapping[str, Owner],
) -> list[Person]:
    ids, zones = require_distinct([crew.id for crew in crews], "crew members"), engine.choice.airports
    own, places = _wishes_of(ids, wishes), _seniority(crews) if by_seniority else range(len(crews))
    earlier, before = _by_crew(carry_in, ids, "carried in"), _by_crew(previous, ids, "previous")
    ids_of_work, shared = (
        {each.id: identity(each) for each in work},
        defaultdict[Owner | None, dict[object, Work]](dict),
    )
    for each in work:
        shared[owners.get(each.id)][ids_of_work[each.id]] = each
    _require_lockable(locked, previous)
    seam = Seam(crews, earlier, before, staffing, ids_of_work)
    people, last = [], max(span_of(each)[1] for each in work) + timedelta(1)
    crews = with_own_facts(crews, engine)
    warn_of_list(crews, engine)
    for crew, place in zip(crews, places, strict=True):
        zone = zone_at(crew.base, zones)
        start, end = instant_of(period[0], zone), instant_of(period[1], zone, closing=True)
        crew, (rank, attributes) = with_ends(crew, max(end, last)), ranks.of(crew)
        (start, end), employed = employed_in(crew, crew.start or seam.start_of(crew, start, end), crew.end or end, zone)
        roster = replace(crew, start=start, end=end, category=crew.category or engine.category, attributes=attributes)
        for wish in own[crew.id]:
            try:
                for moment in (wish.start, wish.end):
                    require_on_clock(moment, crew.base, zones)
            except InputError as error:
                raise within(wish.place or f"a wish of {wish.crew}", error) from None
        roster, old = seam.joined(roster)
        roster.require_no_overlap()
        if old:
            theirs = (items for owner, items in shared.items() if not owner or owner.includes(engine, roster))
            roster = _with_locks(roster, old, ChainMap(*theirs), locked)
        people.append(
            Person(
                roster=roster,
                rank=rank,
                period=(start, end),
                seniority=place,
                wishes=own[crew.id],
                before=old,
                closed=crew.id in locked,
                employed=employed,
                contract=contract_of(crew),
                counted_from=seam.since(crew.id),
            )
        )
    return _with_published(people, engine) if previous else people


def require_distinct(ids: list[str], nouns: str) -> list[str]:
    if twice := [id for id, count in Counter(ids).items() if count > 1]:
        raise Code.DUPLICATE.error(f"two {nouns} have the id '{twice[0]}'", "give each its own")
    return ids


def warn_of_rows(problems: Sequence[Diagnostic]) -> None:
    for problem in problems[:_MOST_NAMED]:
        warn(problem)
    if rest := problems[_MOST_NAMED:]:
        rows = [found[1] for each in rest[:50] if (found := re.search(r" row (\d+)$", str(each.place)))]
        listed = f", on the rows {', '.join(rows)}{' and more' * (len(rest) > 50)}" if rows else ""
        Code.UNREAD.warn(f"the same holds for {len(rest):,} more wishes{listed}")


def _fact(crew: Roster, name: str) -> str:
    return next((text for key, text in crew.attributes.items() if key.lower() == name), "")


def _wishes_of(ids: Sequence[str], wishes: Iterable[Wish]) -> dict[str, list[Wish]]:
    spellings = {"".join(id.casefold().split()): id for id in ids} | {id: id for id in ids}
    # A spreadsheet drops the zeros before a staff number, and may write .0 after it.
    bare = Counter(id.lstrip("0") for id in ids)
    numbers = {id.lstrip("0"): id for id in ids if id.isdigit() and bare[id.lstrip("0")] == 1}
    own, problems = defaultdict[str, list[Wish]](list), list[Diagnostic]()
    for wish in wishes:
        plain = "".join(wish.crew.casefold().split())
        if id := spellings.get(wish.crew) or spellings.get(plain) or numbers.get(plain.lstrip("0").removesuffix(".0")):
            own[id].append(wish)
        else:
            close = get_close_matches(wish.crew, ids, n=1) if len(problems) < _MOST_NAMED else []
            cure = f"did you mean '{close[0]}'?" if close else "correct the id, or add them to the crews"
            problems.append(
                Code.UNREAD.of(f"nobody is called '{wish.crew}', so this wish is left out", cure, wish.place or wish)
            )
    warn_of_rows(problems)
    return own


def _seniority(crews: Sequence[Roster]) -> list[int]:
    """The lowest number or the earliest date is the most senior. Of two that are equal, the first listed is."""
    cells = [(f"crew {crew.id}: seniority", _fact(crew, "seniority")) for crew in crews]
    if lacking := [place for place, text in cells if not text]:
        raise Code.MISSING_VALUE.error(
            f"{lacking[0]} is not given", "add a column of numbers, 1 for the most senior, or of hire dates"
        )
    numbers = [read_number(text) for _, text in cells]
    if None in numbers:
        if any(number is not None for number in numbers):
            place, text = cells[numbers.index(None)]
            raise Code.BAD_VALUE.error(f"{place} is '{text}'", "give everyone a number, or everyone a date")
        numbers = [minute_of(instant_of(each, UTC)) if each else math.inf for each in read_moments(cells)]
    order = sorted(range(len(crews)), key=lambda at: numbers[at] or 0)
    return sorted(range(len(crews)), key=order.__getitem__)


def _by_crew(rosters: Sequence[Roster], ids: Sequence[str], words: str) -> dict[str, Roster]:
    require_distinct([each.id for each in rosters], f"{words} rosters")
    if gone := sorted({each.id for each in rosters} - {*ids}):
        more = f" and {len(gone) - 1} more" * (len(gone) > 1)
        Code.UNREAD.warn(f"{gone[0]}{more} of the {words} rosters are not among the crews, and are left out")
    return {each.id: each for each in rosters}


def _require_lockable(locked: Collection[str], previous: Sequence[Roster]) -> None:
    known = {
        id for old in previous for id in (old.id, *(it.id for it in old.pairings), *(it.id for it in old.activities))
    }
    if unknown := sorted({*locked} - known):
        raise Code.UNKNOWN_NAME.error(
            f"the previous rosters have no person or work '{unknown[0]}' to lock", "check it, and --previous"
        )


def _with_locks(roster: Roster, old: Roster, shared: Mapping[object, Work], locked: Collection[str]) -> Roster:
    own, kept = {*map(identity, roster.pairings), *map(identity, roster.activities)}, []
    entries: list[Work] = [*old.pairings, *old.activities]
    for each in entries:
        if identity(each) in own or not (old.id in locked or each.id in locked):
            continue
        if isinstance(each, Pairing) and identity(each) not in shared:
            raise Code.LOCK_BROKEN.error(
                f"locked pairing {each.id} of {old.id} is no longer in the plan as it was", "unlock it"
            )
        kept.append(shared.get(identity(each), each))
    kept.sort(key=span_of)
    pairings = [*roster.pairings, *(each for each in kept if isinstance(each, Pairing))]
    activities = [*roster.activities, *(each for each in kept if not isinstance(each, Pairing))]
    roster = replace(roster, pairings=pairings, activities=activities)
    try:
        roster.require_no_overlap()
    except InputError as error:
        raise InputError(replace(error.diagnostic, cure=f"{error.diagnostic.cure}, or unlock it")) from None
    return roster


def _with_published(people: Sequence[Person], engine: Judge) -> list[Person]:
    """Only rules that compare a roster with the published one get it, since it doubles their work."""
    whose = [(judge_of(engine, each.roster), each.roster.category) for each in people]
    # A 0.1.x server does not say, and then they may.
    compares = {key for key in {*whose} if key[0].describe(category=key[1]).reads_published is not False}
    return [
        replace(each, roster=replace(each.roster, published=each.before.published or each.before))
        if each.before and key in compares and not each.roster.published
        else each
        for each, key in zip(people, whose, strict=True)
    ]
