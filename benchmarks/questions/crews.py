"""What `who_can_fly` and `what_if_together` claim of seats, of who flies together and of old breaches."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.properties.lines import HOUR
from benchmarks.questions.claims import Case, Claim, claim_of, fresh, shifted, spoilt
from legality import Change, Engine, Pairing, Roster

_LAYER = """
schema: 1
name: crewed
extends: [{rules}]
attributes:
  is_new: {{level: crew, type: truth, default: false}}
together:
  one_new: {{count: crew.is_new, at_most: 1}}
cost:
  plus:
    hours: {{duty: hours(duty.length) * duty.number}}
categories:
  flight:
    seats: {{captain: 1, first_officer: {{value: 1, also: [captain]}}}}
  cabin:
    seats: {{purser: 1, attendant: {{value: 1, also: [purser]}}}}
"""
_RANKS = {"flight": ("CPT", "F/O"), "cabin": ("purser", "FA")}


def with_seats(rules: str) -> Engine:
    with TemporaryDirectory() as folder:
        (path := Path(folder, "crewed.yaml")).write_text(_LAYER.format(rules=rules))
        return Engine(path)


def seats(case: Case) -> Iterator[Claim]:
    """The senior or the junior seat is open on a trip, which may have moved by some hours."""
    whole, rng = replace(case.line, paired=True).roster(), case.rng
    if not (trips := _round_trips(whole)):
        return
    old, (senior, junior) = rng.choice(trips), _RANKS[case.line.category]
    by = rng.choice((0, 0, -5, 5)) * HOUR
    trip, free = replace(old, legs=[shifted(leg, by) for leg in old.legs]), _without(whole, old)
    line = spoilt(case, replace(case.line, paired=True).edited(leg.id for leg in old.legs), old.legs)
    rosters = {"A": (free, senior), "B": (free, junior), "C": (line.roster(), senior)}
    people = {id: _person(case, roster, id, rank) for id, (roster, rank) in rosters.items()}
    seat, other = rng.sample((senior, junior), 2)
    aboard = [_person(case, replace(whole, pairings=[trip], activities=()), "X", other)]
    answer = case.crewed.who_can_fly(trip, people.values(), call_out=False, rank=seat, aboard=aboard, order="cost")
    given = {id: replace(each, pairings=[*each.pairings, trip]) for id, each in people.items()}
    for verdict in (*answer.legal, *answer.illegal):
        is_refused = any(each.rule == "takes_seat" for each in verdict.violations)
        assert is_refused == (verdict.id == "B" and seat == senior), verdict.violations
        if not is_refused:
            yield claim_of("takes a seat", given[verdict.id], verdict, aboard)
    assert sorted(each.verdict.id for each in answer.ranked) == [each.id for each in answer.legal]
    costs = []
    for each in (*answer.ranked, *answer.already_illegal):
        before, after = case.crewed.check([people[each.verdict.id], given[each.verdict.id]], explain=True)
        assert abs(each.added_cost - (after.cost - before.cost)) < 1e-6 and each.tightest in (None, *after.readings)
        if each.verdict.legal:
            costs.append(round(after.cost - before.cost, 6))
        else:
            assert {*each.verdict.violations} <= {*before.violations}
            assert not any(leg.id in it.legs for it in each.verdict.violations for leg in trip.legs)
        name = "ranked" if each.verdict.legal else "old breach"
        yield claim_of(name, given[each.verdict.id], each.verdict, aboard)
    assert costs == sorted(costs)


def swaps(case: Case) -> Iterator[Claim]:
    """Two people exchange trips, one of which may be some hours off, and a third is aboard both."""
    whole, rng = replace(case.line, paired=True).roster(), case.rng
    if len(trips := _round_trips(whole)) < 2:
        return
    (one, old), (senior, junior) = rng.sample(trips, 2), _RANKS[case.line.category]
    by, rest = rng.choice((0, 0, -5, 5)) * HOUR, _without(_without(whole, one), old)
    other = replace(old, legs=[shifted(leg, by) for leg in old.legs])
    first, second = (_person(case, rest, id, senior) for id in "AB")
    third = _person(case, replace(rest, pairings=[one, other], activities=()), "X", junior)

    def flying(person: Roster, trip: Pairing) -> Roster:
        return replace(person, pairings=[*person.pairings, trip])

    changes = [
        Change(flying(person, gives), remove=[gives.id], add=[takes], notice="new_plan")
        for person, gives, takes in ((first, one, other), (second, other, one))
    ]
    answer = case.crewed.what_if_together([*changes, Change(third)])
    assert answer.legal == all(each.after.legal for each in answer.rosters)
    if any(it.rule == "fits_roster" for each in answer.rosters for it in each.after.violations):
        yield Claim("swap: does not fit", None, answer.legal)
        return
    after = [flying(first, other), flying(second, one), third]
    assert [each.after.violations for each in answer.rosters] == [
        it.violations for it in case.crewed.check(after, together=True)
    ]
    for at, each in enumerate(answer.rosters):
        yield Claim("swap", after[at], each.after.legal, aboard=[*after[:at], *after[at + 1 :]])


def _round_trips(roster: Roster) -> list[Pairing]:
    """Those that anyone could be given as they are."""
    return [
        each
        for each in roster.pairings
        if each.legs[0].origin == roster.base == each.legs[-1].destination
        and all(leg == fresh(leg) for leg in each.legs)
        and not all(leg.deadhead for leg in each.legs)
        and not (roster.start and each.legs[0].departure - 12 * HOUR < roster.start)
    ]


def _without(roster: Roster, trip: Pairing) -> Roster:
    return replace(roster, pairings=[each for each in roster.pairings if each != trip])


def _person(case: Case, roster: Roster, id: str, rank: str) -> Roster:
    is_new = str(case.rng.random() < 0.4).lower()
    return replace(roster, id=id, attributes={**roster.attributes, "rank": rank, "is_new": is_new})
