"""A report that has taken place stands, though its flight is cancelled."""

from dataclasses import replace

import pytest

import solver
from legality import Activity, Engine, Notice, Pairing, Schedule, Sickness, Tracker, Update
from legality.model.legs import PLANNED_TIMES
from legality.model.rosters import flights_in
from legality.stream import Batch
from legality.tracking.day import apply_updates
from tests.legality.tracking.days import ANA, BACK, OUT, RULES, at, crew, late, leg

TWO_DAYS = crew("Ana", OUT, BACK, leg("G1", "MAD-LIS", 26, 27), leg("G2", "LIS-MAD", 28, 29))


def cancelled(first=None, second=None):
    return [Update(id, "cancelled", issued=hour and at(hour)) for id, hour in (("F1", first), ("F2", second))]


def work(roster):
    return [(each.start, each.end) for each in roster.activities if each.kind == "ground"]


@pytest.mark.parametrize(
    ("issued", "now", "fdp"),
    [((7.5, 7.5), 8, 16), ((7, 7), 8, 16), ((), 7.25, 16), ((), 7, 0), ((6, 6), 8, 0), ((6, 10.5), 11, 13)],
)
def test_the_duty_runs_from_a_report_that_has_taken_place(engine, issued, now, fdp):
    tracker = Tracker(engine, [ANA], at(now), updates=[*cancelled(*issued), late("F4", 22)])
    assert [each.actual / 60 for each in tracker.alerts] == [fdp] * bool(fdp)
    assert engine.check(tracker.rosters())[0].legal == (not fdp)


@pytest.mark.slow
@pytest.mark.parametrize("rules", ["easa", "far117", "canada"])
def test_each_regulation_counts_the_fdp_from_it(rules):
    engine = Engine(rules)
    [roster] = apply_updates(engine, [ANA], cancelled(7.75, 7.75)).rosters
    before, after = ([it.number for it in own.values] for own in engine.evaluate("duty.fdp", [ANA, roster]))
    assert before == after and len(after) == 1


def test_rest_runs_from_when_a_cancelled_duty_was_sent_home(engine):
    [found] = Tracker(engine, [TWO_DAYS], at(15), updates=cancelled(14.5, 14.5)).alerts
    assert found.rule == "short_night" and found.actual <= 10.5 * 60


@pytest.mark.slow
@pytest.mark.parametrize("rules", ["easa", "far117", "canada"])
def test_a_crew_is_not_released_before_it_hears_that_its_last_flights_are_cancelled(rules):
    engine = Engine(rules)
    for told, is_late in ((11.5, False), (15, True)):
        updates = [Update(id, "cancelled", issued=at(told)) for id in ("F3", "F4")]
        tracker = Tracker(engine, [ANA], at(15), updates=updates)
        [release] = engine.evaluate("duty.release", tracker.rosters())[0].values
        assert (release.number >= at(15).timestamp() / 60, tracker.alerts) == (is_late, ())


def test_a_wait_for_cancelled_last_flights_is_work(engine):
    updates = [Update(id, "cancelled", issued=at(15)) for id in ("F3", "F4")]
    assert work(apply_updates(engine, [ANA], updates).rosters[0]) == [(at(12.5), at(15))]


@pytest.mark.parametrize(("now", "until"), [(21, 21), (40, 22.5)])
def test_a_crew_has_waited_for_late_flights_whose_cancellation_gives_no_time(engine, now, until):
    for ids, since in ((("F1", "F2", "F3", "F4"), 7), (("F3", "F4"), 12.5)):
        updates = [late("F4", 21), *(Update(id, "cancelled") for id in ids)]
        assert work(apply_updates(engine, [ANA], updates, now=at(now)).rosters[0]) == [(at(since), at(until))]
        tracker = Tracker(engine, [ANA], at(now), updates=updates[1:])
        tracker.update([updates[0], updates[-1]])
        assert work(tracker.rosters()[0]) == [(at(since), at(until))]


def test_time_alone_brings_the_report_and_a_tracker_equals_a_fresh_one(engine):
    updates = [*cancelled(), late("F4", 22)]
    tracker = Tracker(engine, [ANA, replace(TWO_DAYS, id="Ben")], at(6), updates=updates)
    for now, spans in ((8, [(at(7), at(8))]), (20, [(at(7), at(12.5))]), (6.5, [])):
        tracker.update(now=at(now))
        assert work(tracker.rosters()[1]) == spans
        assert tracker.alerts == Tracker(engine, [ANA, replace(TWO_DAYS, id="Ben")], at(now), updates=updates).alerts
        assert bool(tracker.alerts) == bool(spans)


def test_it_overlaps_no_standby_or_sickness(engine):
    roster = replace(ANA, activities=[Activity("SBY", "standby", at(5), at(7.5))])
    [after] = apply_updates(engine, [roster], [*cancelled(9, 9), Sickness("Ana", at(10), at(30))]).rosters
    assert work(after) == [(at(7), at(9)), (at(9), at(10))] and not after.timeline.overlaps


def test_rules_with_no_report_time_have_none_to_keep(tmp_path):
    (rules := tmp_path / "rules.yaml").write_text(RULES.replace('report: "1:00", ', ""))
    assert work(apply_updates(Engine(rules), [ANA], cancelled(9, 9), now=at(10)).rosters[0]) == []


@pytest.mark.parametrize("given", [ANA, TWO_DAYS])
def test_a_continuation_has_the_same_report_and_has_it_once(engine, given):
    for now in (at(9), None):
        [roster] = apply_updates(engine, [given], cancelled(), now=now).rosters
        ahead = flights_in(given)[2:]
        with engine.open_continuations([replace(roster, published=given)], ahead, now=at(9)) as session:
            [emptied] = session.rosters(Batch.of([[]], bases=0)).result()
        assert work(emptied) == [(at(7), at(9))]


def test_recover_keeps_it_too(engine):
    found = solver.recover([TWO_DAYS], Schedule(flights_in(TWO_DAYS)), engine, updates=cancelled(), now=at(9))
    assert work(found.best.rosters[0]) == [(at(7), at(9))]


def put_off(told, to):
    """Ana was to report at 7:00 for a turn, and has another that reports at 22:00."""
    times = {"planned_departure": at(8), "planned_arrival": at(9), "planned_report": at(7)}
    out = leg("F1", "MAD-BCN", to + 1, to + 2, notices=[Notice("delay", at(told), at(to))], **times)
    trips = [out, leg("F2", "BCN-MAD", to + 3, to + 4)], [leg("G1", "MAD-LIS", 23, 24), leg("G2", "LIS-MAD", 25, 26)]
    return replace(ANA, pairings=[Pairing(id, "MAD", legs) for id, legs in zip("FG", trips, strict=True)])


def entries(roster):
    """Those that touch are one."""
    found = []
    for each in sorted((it for it in roster.activities if it.kind != "sick"), key=lambda it: it.start):
        goes_on = found and found[-1][::2] == (each.kind, each.start)
        found.append((each.kind, found.pop()[1] if goes_on else each.start, each.end))
    return found


@pytest.mark.parametrize(
    ("law", "told", "to", "served"),
    [
        (None, 10, 15, ("ground", 7, 10)),
        (None, 7, 15, ("ground", 7, 7 + 1 / 60)),
        (None, 6, 15, None),
        *(
            pytest.param(*each, marks=pytest.mark.slow)
            for each in [
                ("easa", 10, 15, ("ground", 7, 10)),
                ("easa", 6, 15, None),
                ("canada", 10, 15, ("ground", 7, 10)),
                ("far117", 10, 15, ("ground", 7, 13)),
                ("far117", 6, 15, ("standby", 7, 13)),
                ("far117", 4, 15, None),
            ]
        ),
    ],
)
def test_what_came_before_a_delayed_report_stands_however_the_duty_is_lost(engine, law, told, to, served):
    engine, roster = Engine(law) if law else engine, put_off(told, to)
    wanted, legs = [(served[0], at(served[1]), at(served[2]))] if served else [], flights_in(roster)
    for updates in (cancelled(13, 13), cancelled(), [Sickness("Ana", at(13), at(20))]):
        assert entries(apply_updates(engine, [roster], updates, now=at(13)).rosters[0]) == wanted
    ahead = [replace(each, **dict.fromkeys(PLANNED_TIMES), notices=()) for each in legs]
    bare = replace(roster, pairings=roster.pairings[1:], published=roster)
    for given, schedule in ((roster, ahead), (bare, ahead[2:])):
        with engine.open_continuations([given], schedule, now=at(13)) as session:
            [emptied] = session.rosters(Batch.of([[]], bases=0)).result()
        assert entries(emptied) == wanted


def test_a_first_report_cuts_the_rest_when_the_second_has_passed_too(engine):
    [roster] = apply_updates(engine, [put_off(10, 12)], cancelled(12.5, 12.5)).rosters
    assert entries(roster) == [("ground", at(7), at(10)), ("ground", at(12), at(12.5))]
    assert not engine.check([roster])[0].legal
