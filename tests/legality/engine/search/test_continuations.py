"""What a continuation means: reports, discretion, trips, call-outs and a past that is broken already."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from legality import Activity, Engine, InputError, Leg, Notice, Pairing, Roster
from legality.model.times import to_minute
from legality.stream import Batch, DutyUnderWay, FixedEntry, Piece, Status

RULES = """
schema: 1
name: onward
attributes:
  qualified: {level: crew, type: truth, default: true}
  due: {level: crew, type: instant, default: roster.start}
duties: {report: "1:00", release: "0:30", break: connection.length >= 8:00}
rules:
  max_duty: {level: duty, require: "duty.length <= (14:00 if duty.has_discretion else 12:00)"}
  min_rest: {level: rest, require: rest.length >= 10:00}
  max_trip: {level: pairing, require: pairing.duties <= 3}
  month_block: {level: month, require: month.block <= 20:00}
  lisbon: {level: leg, when: leg.operated and leg.destination == "LIS", require: crew.qualified}
  back_home: {level: roster, require: roster.last(leg.destination) == crew.base}
cost:
  plus:
    flying: {duty: minutes(duty.block)}
    hotel: {rest: 100}
    late: {roster: "minutes(roster.max(max(leg.arrival - crew.due, 0:00), 0:00))"}
"""


def at(hour):
    return datetime(2027, 3, 10, tzinfo=UTC) + timedelta(hours=hour)


def out(hour, hours=1, to="BCN"):
    return Leg(f"out{hour}", "MAD", to, at(hour), at(hour + hours))


def back(hour, hours=1):
    return Leg(f"back{hour}", "BCN", "MAD", at(hour), at(hour + hours))


def rides(leg):
    return replace(leg, deadhead=True)


def marked(leg, *names):
    return replace(leg, attributes=dict.fromkeys(names, "true"))


def person(*trips, activities=(), **more):
    pairings = [Pairing(f"T{number}", "MAD", legs) for number, legs in enumerate(trips)]
    return Roster("C", "MAD", pairings, activities, **{"start": at(-240), "end": at(600), **more})


@pytest.fixture(scope="module")
def engine(tmp_path_factory):
    (path := tmp_path_factory.mktemp("rules") / "onward.yaml").write_text(RULES)
    return Engine(path)


class Desk:
    """One person, and a schedule of their flights and some `others`."""

    def __init__(self, engine, roster, now, *others, until=None):
        flights = [*(leg for trip in roster.pairings for leg in trip.legs), *others]
        self.legs = [Leg(it.id, it.origin, it.destination, it.departure, it.arrival) for it in flights]
        self.session = engine.open_continuations([roster], self.legs, now=at(now), until=until and at(until))
        self.engine, self.start = engine, self.session.starts[0]

    def batch(self, legs):
        return Batch.of([[2 * [it.id for it in self.legs].index(leg.id) + leg.deadhead for leg in legs]], 0)

    def says(self, *legs):
        status, _, dead, rule = (column[0] for column in self.session.explain(self.batch(legs)).result())
        return {Status.LEGAL: "legal", Status.OPEN: f"open: {rule}", Status.DEAD: f"dead at {dead}: {rule}"}[status]

    def roster(self, *legs):
        [roster] = self.session.rosters(self.batch(legs)).result()
        [verdict] = self.engine.check([roster])
        assert verdict.cost == self.session.judge(self.batch(legs)).result().cost[0]
        assert ({it.rule for it in verdict.violations} <= {*self.start.breaches}) or self.says(*legs) != "legal"
        return roster


def test_a_start_says_where_the_past_leaves_a_person(engine):
    course, standby = (
        Activity("course", "ground", at(80), at(84), airport="MAD"),
        Activity("S", "standby", at(56), at(60)),
    )
    roster = person([out(8), back(11), out(32), back(34)], [out(104), back(106)], activities=[course, standby])
    start = Desk(engine, roster, 10, until=100).start
    assert (start.airport, start.since, start.period) == (
        "BCN",
        to_minute(at(9)),
        (to_minute(at(10)), to_minute(at(100))),
    )
    assert (start.current, start.current_duties, start.goes_on) == ((2, 4, 6), (0, 1, 3), True)
    assert start.duty == DutyUnderWay(to_minute(at(7)), to_minute(at(8)), 1, 60)
    assert start.on_call == ((to_minute(at(56)), to_minute(at(60))),)
    assert start.fixed == (
        FixedEntry(to_minute(at(80)), to_minute(at(84)), "MAD", "MAD", "ground"),
        FixedEntry(to_minute(at(104)), to_minute(at(107)), "MAD", "MAD", "flights"),
    )


def test_what_cannot_be_mended_is_dead_and_the_rest_is_open(engine):
    course, off = (
        Activity("course", "ground", at(128), at(132), airport="MAD"),
        Activity("off", "off", at(144), at(168)),
    )
    others = out(8), back(10), out(12), back(19), back(34), out(56), back(80), out(104), out(129), out(150), out(-30)
    desk = Desk(engine, person(activities=[course, off]), 0, *others)
    assert desk.says() == desk.says(out(8), back(10)) == "legal"
    assert desk.says(out(8)) == "open: legs_connect"
    assert desk.says(out(8), out(12), back(19)) == "dead at 2: legs_connect"
    assert desk.says(out(8), back(10), out(12), back(19), out(56)) == "dead at 4: max_duty"
    assert desk.says(out(8), back(10), out(19 - 7), back(10)) == "dead at 4: overlap"
    assert desk.says(out(129)) == "dead at 1: overlap"
    assert desk.says(out(150)) == "dead at 1: days_off_kept"
    assert desk.says(out(-30)) == "dead at 1: outside_the_period"


def test_a_limit_on_a_pairing_counts_the_trip_under_way(engine):
    onward = [Leg("on8", "BCN", "LIS", at(8), at(9)), Leg("on32", "LIS", "BCN", at(32), at(33)), back(56), back(35)]
    desk = Desk(engine, person([out(-16)]), 0, *onward)
    assert desk.says(*onward[:3]) == "dead at 3: max_trip"
    assert desk.says(*onward[:2], back(35)) == "legal"
    [trip] = desk.roster(*onward[:2], back(35)).pairings
    assert (trip.id, [it.id for it in trip.legs]) == ("C-R1", ["out-16", "on8", "on32", "back35"])


def test_a_kept_duty_has_its_own_entries_and_a_new_one_a_new_plan(engine):
    late = replace(out(9), planned_departure=at(8.5), planned_arrival=at(9.5), report=at(7), attributes={"meal": "hot"})
    desk = Desk(engine, person([late, replace(back(34), report=at(33))], [out(80), back(82)]), 0, back(36))
    changed, kept = desk.roster(late, back(36), out(80), back(82)).pairings
    assert kept == Pairing("T1", "MAD", [out(80), back(82)])
    assert changed.legs == (late, replace(back(36), planned_departure=at(36), planned_arrival=at(37), report=at(35)))


def test_a_changed_duty_that_begins_with_the_same_leg_keeps_its_report(engine):
    late = replace(out(12), planned_departure=at(8), planned_arrival=at(9))
    desk = Desk(engine, person([late, back(14)]), 0, back(17), back(19), out(13))
    assert desk.says(late, back(19)) == "dead at 2: max_duty"
    assert desk.says(out(13), back(19)) == "legal"
    assert desk.roster(late, back(17)).pairings[0].legs[0].report == at(7)


@pytest.mark.parametrize("cancelled", [False, True])
def test_a_report_that_has_taken_place_stands(engine, cancelled):
    late = replace(out(12), planned_departure=at(8), planned_arrival=at(9))
    roster = person(published=person([out(8), back(14)])) if cancelled else person([late, back(14)])
    desk = Desk(engine, roster, 7.5, out(13), back(17), back(19), out(17), back(40), out(38))
    assert desk.start.duty == DutyUnderWay(to_minute(at(7)), None, 0, 0)
    assert desk.says(out(13), back(19)) == "dead at 2: max_duty"
    assert desk.says(out(17), back(19)) == "dead at 1: min_rest"
    assert desk.says(out(13), back(17)) == desk.says(out(38), back(40)) == "legal"
    [report] = desk.roster(out(38), back(40)).activities
    assert (report.kind, report.start, report.end, report.airport) == ("ground", at(7), at(7.5), "MAD")


def test_nobody_who_waits_on_duty_is_released_before_now(engine):
    desk = Desk(engine, person([out(8), back(15)]), 13, back(14), back(22), back(24))
    assert (desk.says(back(22)), desk.says(back(24))) == ("dead at 1: min_rest", "legal")
    wait = Activity("wait for back15", "ground", at(9.5), at(13), airport="BCN")
    assert desk.roster().activities == desk.roster(back(24)).activities == (wait,)
    assert desk.roster(back(14)).activities == desk.roster(back(15)).activities == ()


def test_a_wait_follows_work_on_the_ground_too(engine):
    report = Activity("report for out8", "ground", at(7), at(8), airport="MAD")
    desk = Desk(engine, person([out(13), back(15)], activities=[report]), 11, out(20), out(22), back(24))
    assert (desk.says(out(20), back(24)), desk.says(out(22), back(24))) == ("dead at 1: min_rest", "legal")
    assert desk.roster().activities == (report, Activity("wait for out13", "ground", at(8), at(11), airport="MAD"))


def test_a_wait_that_has_passed_the_limit_still_lets_the_duty_end(engine):
    desk = Desk(engine, person([out(8), replace(back(22), planned_departure=at(10))]), 20, back(40))
    assert (desk.start.breaches, desk.says(back(40))) == (("max_duty",), "legal")


def test_rules_that_count_flights_alone_know_no_wait(tmp_path):
    (tmp_path / "r.yaml").write_text(RULES.replace('report: "1:00", release: "0:30", ', ""))
    desk = Desk(Engine(tmp_path / "r.yaml"), person([out(8), back(15)]), 13, back(19))
    assert (desk.says(back(19)), desk.roster(back(19)).activities) == ("legal", ())


def test_a_reserve_that_has_not_begun_is_called_now_if_that_gives_the_notice():
    roster, easa = person(activities=[Activity("R", "reserve", at(6), at(20))]), Engine("easa-short-haul")
    desk = Desk(easa, roster, -5, out(15), back(17), out(18), back(20))
    for trip, call in (([out(15), back(17)], -5), ([out(18), back(20)], 6)):
        assert desk.says(*trip) == "legal"
        assert desk.roster(*trip).pairings[0].legs[0].notices == (Notice("call", at(call)),)
    assert not desk.says(out(15)).startswith("dead")
    assert Desk(easa, roster, 5, out(15), back(17)).says(out(15), back(17)).endswith("reserve_notice")


def test_a_call_after_a_reserve_has_ended_comes_now_and_is_stated():
    roster, easa = person(activities=[Activity("R", "reserve", at(0), at(4))]), Engine("easa-short-haul")
    in_time, too_late = (Desk(easa, roster, now, out(16), back(18)) for now in (5.25, 5.5))
    assert in_time.says(out(16), back(18)) == "legal"
    assert in_time.roster(out(16), back(18)).pairings[0].legs[0].notices == (Notice("call", at(5.25)),)
    assert too_late.says(out(16), back(18)).endswith("reserve_notice")


def test_only_a_kept_duty_may_rely_on_discretion(engine):
    desk = Desk(engine, person([marked(out(8), "actual", "discretion"), back(15, 5)]), 10, back(16, 4), back(14))
    assert desk.says(back(15, 5)) == "legal"
    assert desk.says(back(16, 4)) == desk.says(rides(back(15, 5))) == "dead at 1: max_duty"
    assert desk.roster(back(14)).pairings[0].legs[0] == marked(out(8), "actual", "discretion")


def test_a_prefix_of_a_duty_that_needs_its_own_entries_is_not_dead(engine):
    duty = [marked(out(8, 6), "actual", "discretion"), back(15, 4.25), out(19.5, 0.5)]
    desk = Desk(engine, person(duty), 14.5, back(40))
    assert desk.says(duty[1]).startswith("open")
    assert desk.says(*duty[1:], back(40)) == "legal"


def test_a_standby_lasts_until_the_report_and_later_ones_in_the_way_go(engine):
    blocks = [Activity(f"S{hour}", "standby", at(hour), at(hour + 8)) for hour in (6, 30, 78)]
    desk = Desk(engine, person(activities=blocks), 7, out(10), back(34), out(7.5))
    roster = desk.roster(out(10), back(34))
    assert desk.says(out(10), back(34)) == "legal"
    assert roster.activities == (replace(blocks[0], end=at(9)), blocks[2])
    assert roster.pairings[0].legs[0].notices == (Notice("call", at(7)),)
    assert desk.says(out(7.5)) == "dead at 1: called_after_report"


@pytest.mark.parametrize("kind", ["standby", "reserve", "airport_standby"])
@pytest.mark.parametrize("now", [0, 7])
def test_a_call_out_is_that_of_who_can_fly(engine, kind, now):
    roster = person(activities=[Activity(f"S{hour}", kind, at(hour), at(hour + 11)) for hour in (6, 30, 78)])
    for trip in ([out(10), back(12)], [out(17), back(34)], [out(19), back(21)], [out(34), back(36)]):
        desk = Desk(engine, roster, now, *trip)
        found = engine.who_can_fly(Pairing("P", "MAD", trip), [roster], contact=at(now))
        [verdict], [own] = (*found.legal, *found.illegal), engine.check([desk.roster(*trip)])
        assert {(it.rule, it.actual) for it in own.violations} == {(it.rule, it.actual) for it in verdict.violations}
        assert (desk.says(*trip) == "legal") == verdict.legal


def test_a_duty_over_its_limit_may_end_but_not_go_on(engine):
    desk = Desk(engine, person([out(-14, 13), back(1)]), 0, back(20))
    assert desk.start.breaches == ("max_duty",)
    assert desk.says(back(1)) == desk.says(rides(back(1))) == "dead at 1: max_duty"
    assert (desk.says(), desk.says(back(20))) == ("open: back_home", "legal")


def test_a_month_over_its_cap_allows_no_more_flying(engine):
    desk = Desk(engine, person([out(-100, 8), back(-70, 8)], [out(-40, 8)]), 0, back(8), out(550), back(552))
    assert desk.start.breaches == ("month_block",)
    assert desk.says(back(8)) == "dead at 1: month_block"
    assert desk.says(rides(back(8))) == desk.says(rides(back(8)), out(550), back(552)) == "legal"


def test_a_cap_that_is_not_yet_passed_counts_the_past(engine):
    desk = Desk(engine, person([out(-100, 9), back(-70, 9)]), 0, out(8), back(10), out(12))
    assert (desk.says(out(8), back(10)), desk.says(out(8), back(10), out(12))) == ("legal", "dead at 3: month_block")


def test_a_later_breach_is_left_aside_but_being_in_the_wrong_place_is_not(engine):
    desk = Desk(engine, person([out(-16)], [out(100, 6), back(107, 6)]), 0, back(8), back(91), until=96)
    assert desk.start.breaches == ("max_duty",)
    assert (desk.says(), desk.says(back(8))) == ("open: legs_connect", "legal")
    assert desk.says(back(91)) == "open: min_rest"


def test_a_later_activity_with_no_airport_does_not_excuse_the_wrong_place(engine):
    roster = person([out(-16)], [out(150), back(152)], activities=[Activity("course", "ground", at(120), at(124))])
    desk = Desk(engine, roster, 0, back(8), until=96)
    assert (desk.start.breaches, desk.says(), desk.says(back(8))) == ((), "open: legs_connect", "legal")


def test_a_standby_at_base_gives_way_to_the_trip_under_way(engine):
    desk = Desk(
        engine, person([out(-16)], activities=[Activity("S", "standby", at(6), at(14), airport="MAD")]), 0, back(16)
    )
    assert (desk.says(), desk.says(back(16))) == ("open: legs_connect", "legal")
    assert desk.roster(back(16)).activities == ()


def test_an_old_breach_of_a_greatest_value_hides_no_new_one(tmp_path):
    (tmp_path / "r.yaml").write_text(
        RULES.replace("rules:", "rules:\n  longest: {level: roster, require: roster.max(leg.block) <= 2:00}")
    )
    desk = Desk(Engine(tmp_path / "r.yaml"), person([out(-40, 4), back(-34)]), 0, out(8, 3), back(12))
    assert (desk.says(), desk.says(out(8, 3), back(12))) == ("legal", "dead at 1: longest")


def test_previews_know_the_person(engine):
    legs, due = [out(8, to="LIS"), out(9), back(30), out(50)], {"due": "2027-03-10T09:30Z"}
    people = [person(attributes={"qualified": word, **due}) for word in ("true", "false")]
    with engine.open_continuations(people, legs, now=at(0)) as session:
        moves = Batch.of([[0], [0], [1], [4]], [0, 1, 1, 0])
        assert session.preview(moves, Piece.MOVE).result().possible.tolist() == [True, False, True, True]
        assert session.preview(moves, Piece.DUTY).result().shares[[0, 2], 0].tolist() == [60, 0]
        assert session.preview(moves, Piece.LAST_MOVE).result().shares[:, 0].tolist() == [0, 0, 0, 21.5 * 60]
        gaps = session.preview(Batch.of([[2, 4], [4, 6], [0, 4]], 0), Piece.CONNECTION).result()
        assert (gaps.possible.tolist(), gaps.shares[:2, 0].tolist()) == ([True, True, False], [100, 0])
        assert [it.connects_like for it in session.starts] == [0, 0]


def test_a_roster_with_nothing_on_it_is_known_from_now(engine):
    desk = Desk(engine, Roster("C", "MAD"), 0, out(8), back(10))
    assert desk.says() == desk.says(out(8), back(10)) == "legal"
    assert desk.roster(out(8), back(10)).start == at(0)


def test_an_empty_schedule_leaves_everything_fixed(engine):
    with engine.open_continuations([roster := person([out(8), back(10)])], [], now=at(0)) as session:
        assert session.judge(Batch.of([[]], 0)).result().status.tolist() == [Status.LEGAL]
        assert session.rosters(Batch.of([[]], 0)).result() == [roster]


def test_bad_input_is_named(engine):
    with pytest.raises(InputError, match="two legs have the id"):
        engine.open_continuations([person()], [out(8), out(8)], now=at(0))
    with pytest.raises(InputError, match="differ in category"):
        engine.open_continuations([person(), person(category="cabin")], [], now=at(0))
    with pytest.raises(InputError, match="only a continuation has a LAST_MOVE"):
        engine.open([out(8)], ["MAD"]).preview(Batch.of([[0]], 0), Piece.LAST_MOVE)
