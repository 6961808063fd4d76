"""What each kind of alert says, and when it appears, changes and clears."""

from dataclasses import replace
from datetime import timedelta

import pytest

from legality import Activity, Engine, InputError, Pairing, Sickness, Tracker, Update
from tests.legality.tracking.days import AGAIN, ANA, BACK, HOME, OUT, RULES, at, crew, late, leg


def alerts(engine, *updates, roster=ANA, now=0, **more):
    return Tracker(engine, [roster], at(now), updates=updates, **more).alerts


def brief(found):
    return [(each.kind, each.crew, each.legs, each.at) for each in found]


def test_a_long_duty_has_its_figures_and_the_last_legal_minute(engine):
    [found] = alerts(engine, late("F4", 18.5))
    assert brief([found]) == [("illegal", "Ana", ("F1", "F2", "F3", "F4"), at(18.5))]
    assert (found.rule, found.actual, found.limit) == ("long_day", 750, 720)
    assert (found.latest_leg, found.latest) == ("F4", at(19))
    assert [each.kind for each in alerts(engine, late("F4", 18))] == ["close"]


def test_a_crew_that_nobody_told_reports_as_planned(engine):
    delays = [late(each.id, each.departure.hour + 3) for each in (OUT, BACK, AGAIN, HOME)]
    assert [(each.actual, each.latest) for each in alerts(engine, *delays)] == [(13 * 60, at(19))]


def test_a_short_rest_names_the_arrival_that_keeps_it(engine):
    roster = crew("Ana", leg("A", "MAD-BCN", 16, 18), leg("B", "BCN-MAD", 31, 32))
    assert alerts(engine, late("A", 18.75), roster=roster)[0].latest == at(18.5)
    [found] = alerts(engine, late("A", 17), roster=roster)
    assert (found.rule, found.at, found.latest_leg, found.latest) == ("short_night", at(31), "A", at(18.5))


@pytest.mark.parametrize("leaves", [9.75, 10.5, 11.5])
def test_a_misconnection_is_one_alert_however_late_and_opens_the_seat(engine, leaves):
    stranded, *found = alerts(engine, late("F1", leaves))
    assert brief([stranded]) == [("stranded", "Ana", ("F1", "F2"), at(11))] and "left at BCN" in stranded.message
    assert brief(found)[:2] == [("misconnect", "Ana", ("F1", "F2"), at(11)), ("open", "", ("F2",), at(11))]
    assert (found[0].latest_leg, found[0].latest, found[1].held_by) == ("F1", at(10.5), "Ana")
    assert {each.kind for each in found[1:]} == {"open"}


def trips(*starts):
    out = [leg(f"O{n}", "MAD-LIS", hour, hour + 1) for n, hour in enumerate(starts)]
    back = [leg(f"B{n}", "LIS-MAD", hour + 2, hour + 3) for n, hour in enumerate(starts)]
    own = [Pairing(f"P{n}", "MAD", legs) for n, legs in enumerate(zip(out, back, strict=True))]
    return replace(ANA, pairings=[Pairing("P", "MAD", [OUT, BACK]), *own])


@pytest.mark.parametrize(
    "updates", [[late("F1", 11, status="flown"), Update("F2", "flown")], [Update("F2", "cancelled")]]
)
def test_someone_left_down_route_stays_stranded_and_cannot_take_trips_within_two_days(engine, updates):
    ahead = [each for each in alerts(engine, *updates, roster=trips(32, 80), now=20) if not each.past]
    assert [(it.kind, it.legs[-1]) for it in ahead] == [("stranded", "F2"), ("open", "O0"), ("open", "B0")]


def test_a_stranding_that_its_trip_does_not_mend_is_never_past_and_a_miss_at_base_is_none(engine):
    [found] = [it for it in alerts(engine, Update("F3", "diverted", destination="OPO"), now=40) if not it.past]
    assert found.kind == "stranded"
    assert {each.kind for each in alerts(engine, late("F2", 13.5))} == {"misconnect", "open"}


def test_a_breach_that_only_an_unreachable_leg_causes_says_so(tmp_path):
    rule = "  far: {level: duty, when: duty.number == 2, require: roster.first(leg.origin) == 'MAD'}\n"
    (rules := tmp_path / "rules.yaml").write_text(RULES + rule)
    found = alerts(Engine(rules), Update("F1", "cancelled"), late("B0", 42.5), roster=trips(32))
    assert {it.rule: "follows from F2" in it.message for it in found if it.kind == "illegal"} == {
        "far": True,
        "long_day": False,
    }


@pytest.mark.slow
def test_a_flight_on_time_cuts_no_margin():
    roster = crew("Ana", OUT, BACK, AGAIN, leg("F4", "LIS-MAD", 16, 19.75))
    assert alerts(Engine("far117-domestic"), Update("F1", "departed"), roster=roster) == ()


def test_no_latest_is_given_once_it_cannot_be_met(engine):
    assert [alerts(engine, late("F4", 20), now=now)[0].latest for now in (12, 18.75, 19.5)] == [at(19), None, None]


def test_no_latest_is_given_for_a_wait_that_no_arrival_shortens(tmp_path):
    (rules := tmp_path / "rules.yaml").write_text(RULES + "  wait: {level: sit, require: sit.length <= 2:00}\n")
    roster = crew("Ana", OUT, leg("F2", "BCN-MAD", 10, 14))
    assert [(it.rule, it.latest) for it in alerts(Engine(rules), late("F2", 11.25), roster=roster)] == [("wait", None)]


def test_a_cancellation_strands_only_those_whom_it_leaves_in_the_wrong_place(engine):
    def cancelled(*ids):
        return brief(alerts(engine, *(Update(id, "cancelled") for id in ids)))

    assert cancelled("F1") == [("stranded", "Ana", ("F2",), at(11)), ("open", "", ("F2",), at(11))]
    assert cancelled("F4") == [("stranded", "Ana", ("F3", "F4"), at(16))]
    assert cancelled("F3", "F4") == cancelled("F1", "F2") == cancelled("F1", "F2", "F3", "F4") == []


def test_a_diversion_strands_with_or_without_an_airport(engine):
    assert brief(alerts(engine, Update("F3", "diverted", destination="OPO"))) == [
        ("stranded", "Ana", ("F3", "F4"), at(16)),
        ("open", "", ("F4",), at(16)),
    ]
    [lost] = alerts(engine, Update("F4", "diverted"), now=90)
    assert (lost.kind, lost.past) == ("stranded", False) and "unknown" in lost.message


def test_sickness_opens_seats_and_strands_down_route(engine):
    riding = crew("Ana", OUT, BACK, AGAIN, replace(HOME, deadhead=True))
    assert brief(alerts(engine, Sickness("Ana", at(13), at(40)), roster=riding)) == [("open", "", ("F3",), at(14))]
    assert [each.kind for each in alerts(engine, Sickness("Ana", at(15.5), at(40)))] == ["stranded", "open"]


def test_close_is_a_margin_that_updates_have_cut_to_no_more_than_is_set(engine):
    [found] = alerts(engine, late("F3", 14.25))
    assert (found.kind, found.rule, found.legs, found.latest) == ("close", "turn", ("F3", "F4"), at(15.5))
    assert not alerts(engine, late("F3", 14.25), margin=timedelta(minutes=14))
    assert not alerts(engine, late("F3", 14.25), now=16)
    assert not alerts(engine, late("F1", 8.25))


def test_a_breach_as_published_is_an_alert_and_time_alone_makes_it_past(engine):
    tracker = Tracker(engine, [crew("Ana", OUT, leg("F2", "BCN-MAD", 18.5, 19.5))], at(0))
    [found] = tracker.alerts
    assert (found.kind, found.past) == ("illegal", False)
    assert [(it.key, it.past, it.latest) for it in tracker.update(now=at(20)).changed] == [(found.key, True, None)]


def test_a_key_lasts_while_its_figures_change(engine):
    tracker = Tracker(engine, [ANA], at(0))
    [first] = tracker.update([late("F4", 18.5)]).appeared
    [second] = tracker.update([late("F4", 19)]).changed
    assert (second.key, second.actual) == (first.key, 780)
    assert tracker.update([late("F4", 16), late("X", 1)]).cleared == (second,)
    assert not tracker.alerts


def test_an_id_that_repeats_is_found_on_its_own_date(engine):
    daily = crew("Ana", OUT, BACK, leg("F1", "MAD-BCN", 32, 33), leg("F2", "BCN-MAD", 35, 36))
    for day in (0, 24):
        found = alerts(engine, late("F1", 9.75 + day), roster=daily)[1]
        assert brief([found]) == [("misconnect", "Ana", ("F1", "F2"), at(11 + day))]


def test_only_those_whom_an_update_touches_are_judged_again(engine):
    class Counting:
        def __getattr__(self, name):
            return getattr(engine, name)

        def check(self, rosters, **more):
            judged.update(each.id for each in rosters)
            return engine.check(rosters, **more)

    judged = set()
    tracker = Tracker(Counting(), [ANA, crew("Ben", OUT, BACK), crew("Cy", AGAIN, HOME)], at(0))
    judged.clear()
    tracker.update([late("F1", 8.5)])
    assert judged == {"Ana", "Ben"}
    judged.clear()
    tracker.update([late("F1", 8.5)], now=at(3))
    assert not judged


def test_an_update_that_makes_a_roster_impossible_stops_nothing():
    engine, rosters = Engine("easa"), [ANA, crew("Ben", leg("G1", "MAD-LIS", 8, 9), leg("G2", "LIS-MAD", 10, 11))]
    tracker = Tracker(engine, rosters, at(0), updates=[Update("F1", "diverted", destination="Q9Q"), late("G1", 9.5)])
    assert {each.crew for each in tracker.alerts if each.kind not in ("open", "close")} == {"Ana", "Ben"}
    tracker.update([Update("F1", "flown", destination="BCN")])
    assert {each.crew for each in tracker.alerts} == {"Ben", ""}
    assert [each.crew for each in tracker.undecided] == ["Ana", "Ben"]
    with pytest.raises(InputError, match="its kind cannot be 'gym'"):
        Tracker(engine, [replace(ANA, activities=[Activity("G", "gym", at(40), at(41))])], at(0))


def test_a_delay_that_joins_two_duties_names_the_arrival_that_keeps_them_apart(tmp_path):
    (rules := tmp_path / "rules.yaml").write_text(RULES.partition("  short_night")[0])
    roster = crew("Ana", leg("A", "MAD-BCN", 16, 18), leg("B", "BCN-MAD", 29, 30))
    [found] = alerts(Engine(rules), late("A", 19), roster=roster)
    assert (found.rule, found.latest_leg, found.latest) == ("long_day", "A", at(19))
    limit = Engine(rules).how_late(roster, "A").latest_keeping_roster
    assert (limit.instant, [each.rule for each in limit.reasons]) == (at(19), ["long_day"])


def test_its_own_rosters_give_the_same_alerts_again(engine):
    tracker = Tracker(engine, [ANA], at(0), updates=(updates := [late("F1", 10.5), late("F4", 19)]))
    assert Tracker(engine, tracker.rosters(), at(0), updates=updates).alerts == tracker.alerts != ()
