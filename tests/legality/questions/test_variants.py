"""A variant that is judged as an edit of columns gets the verdict that `check` gives the same roster as objects."""

from collections import Counter
from dataclasses import replace
from datetime import timedelta
from random import Random

import pytest

from benchmarks.properties import SCHEMES
from benchmarks.properties.generator import generate
from benchmarks.properties.judge import Judge
from legality import Activity, Binding, Engine, InputError, Leg, Pairing, Roster, Violation, hookimpl
from legality.model.kinds import ON_CALL
from legality.questions import search
from legality.questions.drafts import Draft
from legality.questions.variants import Family, Variant, trials
from tests.legality.questions.crews import SCHEME, at, day_trip, hours
from tests.legality.rules.compiling.test_fuzz import SCALE
from tests.legality.trips import CALENDAR

pytestmark = pytest.mark.slow


@pytest.fixture
def compare(monkeypatch):
    """Holds some variants of every round of the searches so far against `check`, and counts what they showed."""
    rng, samples = Random(1), []

    def spying(engine, variants, kept):
        found = trials(engine, variants, kept=kept)
        samples.extend(rng.sample([*zip(variants, found, strict=True)], min(len(variants), 8)))
        return found

    def compare(engine):
        seen, variants = Counter(), [variant for variant, _ in samples]
        made = [each.family.made_at(each.minute) for each in variants]
        checked = iter(outcomes(engine, [each for each in made if isinstance(each, Roster)]))
        for (_, quick), trial, roster in zip(
            samples, trials(engine._backend, variants, in_words=True), made, strict=True
        ):
            assert [each[:3] for each in quick.breaches] == [each[:3] for each in trial.breaches]
            seen.update(agreement(trial, next(checked) if isinstance(roster, Roster) else roster))
        return seen

    monkeypatch.setattr(search, "trials", spying)
    return compare


def outcomes(engine, rosters):
    try:
        return engine.check(rosters)
    except InputError as error:
        half = len(rosters) // 2
        return outcomes(engine, rosters[:half]) + outcomes(engine, rosters[half:]) if half else [error]


def agreement(trial, outcome):
    said = [each.violation for each in trial.breaches]
    if isinstance(outcome, Violation):
        assert said == [outcome]
        return ["misfit"]
    if isinstance(outcome, InputError):
        assert outcome.violation in said
        return ["impossible"]
    assert (tuple(said), trial.undecided) == (outcome.violations, outcome.undecided)
    as_planned = ["as planned" for each in said if each.message.startswith("As planned")]
    return [outcome.legal, *as_planned, *(each.rule for each in said), *["undecided"] * bool(trial.undecided)]


def planned_otherwise(item, rng):
    if not isinstance(item, Leg) or rng.random() < 0.7:
        return item
    early, longer = (timedelta(minutes=rng.choice(each)) for each in ((0, 20, 90), (0, 0, 30, 600)))
    return replace(item, planned_departure=item.departure - early, planned_arrival=item.arrival - early + longer)


@pytest.mark.parametrize("rules", SCHEMES)
def test_on_generated_rosters(rules, compare):
    rng, engine, judge = Random(2), Engine(rules), Judge(SCHEMES[rules])
    lines = generate(judge, 3 * SCALE + 3, rng)
    rosters = [replace(it, items=tuple(planned_otherwise(item, rng) for item in it.items)).roster() for it in lines]
    readable = [it for it, verdict in zip(rosters, judge.verdicts(rosters), strict=True) if verdict is not None]
    for roster in readable[: 3 * SCALE]:
        if flights := [*roster.legs, *(leg for each in roster.pairings for leg in each.legs)]:
            engine.how_late(roster, rng.choice(flights).id)
        for source in [each for each in roster.activities if each.kind in ON_CALL][:1]:
            leaves = source.start + hours("3:00")
            trip = Pairing("T", roster.base, [Leg("T", roster.base, roster.base, leaves, leaves + hours("6:00"))])
            engine.who_can_fly(trip, [roster], contact=rng.choice([None, source.start]))
    compared = compare(engine)
    assert all(compared[each] for each in (True, False, "as planned", "undecided"))


def test_where_entries_overlap_change_places_and_are_taken_off(compare):
    engine, trip = Engine(SCHEME), day_trip("T", 11)
    days = [Activity("R", "reserve", at(day, "05:00"), at(day, "20:00")) for day in (9, 10, 11, 12)]
    night = day_trip("N", 11, "18:00-19:00", "20:00-21:00")
    engine.who_can_fly(trip, [Roster("C", "MAD", [], days), Roster("D", "MAD", [night], days[:2])])
    for start, end in (("12:00", "14:00"), ("10:30", "10:45"), ("14:00", "15:00")):
        work = [
            Activity("G", "ground", at(11, start), at(11, end)),
            Activity("O", "off", at(12, "0:00"), at(13, "0:00")),
        ]
        engine.how_late(Roster("C", "MAD", [trip, day_trip("U", 14)], work), "Ta")
    compared = compare(engine)
    assert all(compared[each] for each in (True, "misfit", "overlap", "min_rest"))


def test_under_rules_about_months_and_the_published_roster(compare):
    engine, trips = Engine(CALENDAR), [day_trip(f"T{day}", day) for day in (12, 14, 16)]
    off = [Activity("O", "off", at(17, "23:00"), at(18, "23:00"))]
    roster = Roster("C", "MAD", trips, off, published=Roster("C", "MAD", trips[:1], off))
    for each in (roster, replace(roster, start=at(1, "00:00") - hours("1:00"), end=at(31, "23:00"))):
        engine.how_late(each, "T14a")
        engine.how_late(each, "T16b")
    compared = compare(engine)
    assert all(compared[each] for each in (True, "monthly_block", "days_off"))


def test_variants_that_share_a_plan_all_break_what_it_breaks():
    """Views that are alike are judged as one, until that one breaks a rule."""
    engine, trip = Engine("easa-short-haul"), day_trip("T", 11)
    for longer, is_legal in (("0:10", True), ("12:00", False)):
        legs = [replace(it, planned_departure=it.departure, planned_arrival=it.arrival) for it in trip.legs]
        legs[-1] = replace(legs[-1], planned_arrival=legs[-1].arrival + hours(longer))
        draft = Draft.of(Roster("C", "MAD", [replace(trip, legs=legs)]))
        family = Family(draft, lambda minutes, last=draft.order[-1]: {last: {"arrival": minutes}})
        found = trials(engine._backend, [Variant(family, minute) for minute in range(5)], in_words=True)
        for minute, trial in enumerate(found):
            said = agreement(trial, engine.check([family.made_at(minute)])[0])
            assert (said[0], "as planned" in said) == (is_legal, not is_legal)


class Curfew:
    @hookimpl
    def bind(self):
        return Binding()

    @hookimpl
    def extend(self, rules):
        rules.rule("curfew", lambda pairing: all(leg.arrival.hour < 15 for leg in pairing.legs), message="Too late")


def test_a_plugin_sees_the_retimed_legs(compare):
    engine = Engine(SCHEME, plugins=[Curfew()])
    assert engine.how_late(day_trip("T", 11), "Ta").latest.instant == at(11, "14:59")
    assert compare(engine)["curfew"]
