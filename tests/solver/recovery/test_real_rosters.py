"""What controllers meet, under easa-short-haul. Each case is solved exactly, and by the search."""

from dataclasses import replace
from datetime import timedelta
from threading import Event

import pytest

import solver
from benchmarks import disrupted
from legality import Activity, Client, DutylineWarning, Engine, InputError, Pairing, Sickness, Update
from legality.service.launch import running_server
from solver.recovery import exact, search
from tests.solver.recovery.days import HOUR, MINUTE, START, moves_of, person, trip

OUT, BACK = TURN = trip("A", "MAD BCN MAD", 9)
LATE = trip("L", "BCN MAD", 13)
SICK = Sickness("C1", START, START + 48 * HOUR)


def pilot(id, legs=(), activities=(), **facts):
    return replace(person(id, legs, activities), attributes=facts)


def late(leg, hours, **more):
    return Update(
        leg.id, more.pop("status", "expected"), leg.departure + hours * HOUR, leg.arrival + hours * HOUR, **more
    )


@pytest.fixture(scope="module")
def engine():
    return Engine("easa-short-haul")


@pytest.fixture(params=["exact", pytest.param("search", marks=pytest.mark.slow)])
def recover(request, monkeypatch, engine):
    if request.param == "search":
        monkeypatch.setattr(exact, "_MOST_LEGS", -1)
        monkeypatch.setattr(search, "_PATIENCE", 3)

    def run(rosters, updates, hour, legs=(), judge=engine, **settings):
        schedule = {
            leg.id: leg
            for leg in (*(it for each in rosters for it in each.timeline.legs if it.origin != it.destination), *legs)
        }
        found = solver.recover(rosters, schedule.values(), judge, updates=updates, now=START + hour * HOUR, **settings)
        for repair in found.options:
            verdicts = judge.check(repair.rosters, together=True)
            assert {each.id for each in verdicts if not each.legal} <= {each.crew for each in repair.unresolved}
            assert repair.cost == pytest.approx(sum(each.cost for each in verdicts))
        return found

    return run


def as_one_trip(roster):
    return replace(roster, pairings=[Pairing("", roster.base, legs)] if (legs := roster.timeline.legs) else [], legs=[])


def work(repair):
    return {each.id: " ".join("~" * rides + id for id, rides in sorted(moves_of(each))) for each in repair.rosters}


def test_a_standby_is_called_for_a_sick_pilot_and_nobody_on_a_day_off_is(recover):
    standby, off = (
        Activity("SBY", "standby", START + 5 * HOUR, START + 13 * HOUR),
        Activity("OFF", "off", START, START + 24 * HOUR),
    )
    people = [pilot("C1", TURN), pilot("OFF", activities=[off]), pilot("S", activities=[standby])]
    best = recover(people, [SICK], 6).best
    assert work(best) == {"C1": "", "OFF": "", "S": "A1 A2 SBY"} and not best.unresolved
    (called,) = (each for each in best.reassignments if each.crew == "S")
    assert (called.called_out, called.urgent, called.call_by) == (("SBY",), True, START + 6 * HOUR)
    assert best.rosters[2].activities[0].end == START + 8.25 * HOUR
    seats = recover(people[:2], [SICK], 6).best.open_seats
    assert [each.leg.id for each in seats] == ["A1", "A2"] and "days_off_kept" in seats[0].reason


def test_what_the_updates_leave_in_doubt_is_said_as_tracking_says_it(engine):
    with pytest.warns(DutylineWarning, match="A1 was expected to leave at .* send its status"):
        solver.recover([pilot("C1", TURN)], TURN, engine, updates=[late(OUT, 0.25)], now=START + 10.5 * HOUR)


@pytest.mark.parametrize(("notice", "flies"), [(135, "A1 A2"), (136, "")])
def test_nobody_reports_with_less_than_the_notice(recover, notice, flies):
    best = recover([pilot("C1", TURN), pilot("F")], [SICK], 6, notice=notice * MINUTE).best
    assert work(best)["F"] == flies and all("notice" in each.reason for each in best.open_seats[:1])


def test_nobody_who_can_fly_loses_a_leg_within_the_notice(recover):
    """F would otherwise give up two legs for four."""
    people = [pilot("C1", trip("B", "MAD LIS OPO SVQ MAD", 11, block=70)), pilot("F", TURN)]
    assert work(recover(people, [SICK], 7, notice=HOUR).best)["F"] == "B1 B2 B3 B4"
    assert {("A1", False)} <= moves_of(recover(people, [SICK], 7, notice=2.5 * HOUR).best.rosters[1])


def test_ranks_do_not_take_one_anothers_seats(recover):
    people = [pilot("C1", TURN, rank="captain"), pilot("F1", TURN, rank="FO"), pilot("F2", rank="FO")]
    assert [each.rank for each in recover(people, [SICK], 6).best.open_seats] == ["captain"] * 2
    assert work(recover([*people, pilot("C2", rank="CPT")], [SICK], 6).best)["C2"] == "A1 A2"


def test_a_diverted_crew_comes_home_and_another_flies_its_leg(recover):
    diverted = Update(OUT.id, "diverted", OUT.departure, OUT.arrival, destination="VLC")
    legs = [*trip("V", "VLC MAD", 13), *trip("P", "MAD BCN", 11)]
    best = recover([pilot("C1", TURN), pilot("F")], [diverted, late(BACK, 3)], 10, legs, notice=timedelta()).best
    assert work(best) == {"C1": "A1 ~V1", "F": "A2 ~P1"} and not best.unresolved


def test_a_crew_whose_place_is_unknown_is_named_and_keeps_its_later_trips(recover):
    later = trip("Z", "MAD LIS MAD", 65)
    crew = pilot("C1", TURN)
    crew = replace(crew, pairings=[*crew.pairings, *pilot("C1", later).pairings])
    found = recover([crew], [Update(OUT.id, "diverted", OUT.departure, OUT.arrival)], 10, LATE)
    (lost,) = found.best.unresolved
    assert (lost.crew, lost.past, found.optimal) == ("C1", False, False) and "Nobody knows where" in lost.reason
    assert work(found.best) == {"C1": "A1 Z1 Z2"} and [each.leg.id for each in found.best.open_seats] == ["A2"]


def test_a_crew_with_no_flight_home_is_named_with_the_cause(recover):
    (stuck,) = recover([pilot("C1", TURN)], [Update(BACK.id, "cancelled")], 10).best.unresolved
    assert "ends at BCN" in stuck.reason and "No flight that they may take leaves BCN" in stuck.reason


@pytest.mark.parametrize(("hours", "flies"), [(8.5, "A1 A2"), (8.75, "A1 ~A2")])
def test_no_repair_uses_the_commanders_discretion(recover, hours, flies):
    """The FDP is 4:30 and the delay, against a limit of 13:00 that the commander could extend."""
    best = recover([pilot("C1", TURN)], [late(OUT, hours), late(BACK, hours)], 8.5).best
    assert work(best) == {"C1": flies} and not best.unresolved


def test_a_past_that_is_illegal_does_not_stop_a_repair(recover):
    overlong = pilot("C1", trip("Y", "MAD LIS MAD", -42, block=500)).pairings
    crew = replace(pilot("C1"), pairings=[*overlong, *pilot("C1", TURN).pairings], start=START - 48 * HOUR)
    found = recover([crew], [Update(BACK.id, "cancelled")], 10, LATE)
    assert work(found.best) == {"C1": "A1 ~L1 Y1 Y2"} and [each.past for each in found.best.unresolved] == [True]


def test_legs_from_until_on_stay_where_they_are(recover):
    people, ill = [pilot("C1", TURN), pilot("F")], Sickness("C1", START, START + 14 * HOUR)
    later = pilot("C1", trip("Z", "MAD LIS MAD", 40)).pairings
    found = recover(
        [replace(people[0], pairings=[*people[0].pairings, *later]), people[1]], [ill], 6, until=START + 24 * HOUR
    )
    assert work(found.best) == {"C1": "Z1 Z2", "F": "A1 A2"} and found.until == START + 24 * HOUR


def test_options_differ_and_each_is_the_best_for_its_aims(recover):
    options = recover([pilot("C1", TURN), pilot("F"), pilot("G")], [SICK], 6, options=5).options
    assert [(each.aims[0], len(each.reassignments), len(each.open_seats)) for each in options] == [
        ("least objective", 2, 0),
        (f"without {next(each.crew for each in options[0].reassignments if each.gains)}", 2, 0),
        ("fewest people changed", 1, 2),
    ]


def test_a_day_that_needs_nothing_stays_as_it_is(recover):
    for hour in (6, 20):
        found = recover([pilot("C1", TURN), pilot("F")], [late(BACK, 1)], hour)
        assert found.best.rosters == found.before and not (found.broken or found.best.reassignments or found.stopped)


@pytest.mark.slow
def test_operators_keep_to_their_own_flights(recover, tmp_path):
    (tmp_path / "r.yaml").write_text("schema: 1\nextends: [easa-short-haul]\noperators: {one: {}, two: {}}")
    people = [pilot("C1", TURN, operator="one"), pilot("F", operator="two")]
    assert len(recover(people, [SICK], 6, judge=Engine(tmp_path / "r.yaml")).best.open_seats) == 2


def test_a_sick_persons_seats_after_until_are_open_and_priced(recover):
    best = recover([pilot("C1", TURN), pilot("F")], [SICK], 6, until=START + 8 * HOUR).best
    assert [each.leg.id for each in best.open_seats] == ["A1", "A2"] and best.penalties["uncovered"] == 100_000


@pytest.mark.slow
@pytest.mark.parametrize("when", ['pairing.any(leg.destination == "BCN")', "pairing.count(leg where leg.deadhead) > 0"])
def test_no_repair_breaks_a_rule_on_who_flies_together_that_reads_the_trip(recover, tmp_path, when):
    """Riding out and flying back breaks the first by the old trip, and the second by the new."""
    (tmp_path / "r.yaml").write_text(
        "schema: 1\nextends: [easa-short-haul]\nattributes: {french: {level: crew, type: truth, default: false}, "
        "early: {level: crew, type: truth}}\n"
        "seats: {captain: 1, first_officer: 1}\n"
        f"together: {{language: {{count: crew.french, at_least: 1, when: '{when}'}}}}\n"
        "rules: {no_mornings: {level: leg, when: leg.operated, require: 'crew.early or leg.origin == \"BCN\"'}}"
    )
    people = [
        pilot("C1", TURN, rank="captain", french="true", early="true"),
        pilot("F", TURN, rank="FO", early="true"),
        pilot("S", rank="captain", early="false"),
    ]
    found = recover(people, [SICK], 6, judge=Engine(tmp_path / "r.yaml"))
    assert work(found.best)["S"] == "" and not found.best.unresolved and not found.optimal


def test_a_leg_that_the_schedule_lacks_is_said_and_still_moves(engine):
    with pytest.warns(DutylineWarning, match="the schedule lacks A2"):
        found = solver.recover([pilot("C1", TURN), pilot("F")], [OUT], engine, updates=[SICK], now=START)
    assert work(found.best)["F"] == "A1 A2"


@pytest.mark.parametrize(
    "wrong", [{"until": START}, {"options": 0}, {"leg_penalty": -1}, {"notice": -HOUR}, {"time_limit": 0}]
)
def test_impossible_settings_are_refused(engine, wrong):
    with pytest.raises(InputError):
        solver.recover([pilot("C1", TURN)], TURN, engine, updates=[], now=START, **wrong)


@pytest.mark.slow
def test_a_stop_at_once_still_gives_legal_rosters_and_says_so(engine):
    (stop := Event()).set()
    people = [pilot("C1", TURN), pilot("F")]
    found = solver.recover(
        people, [*TURN, *LATE], engine, updates=[Update(BACK.id, "cancelled")], now=START + 10 * HOUR, stop=stop
    )
    assert work(found.best)["C1"] == "A1 ~L1" and "cut short" in found.stopped and not found.optimal


@pytest.mark.slow
def test_a_server_gives_the_same_repair(engine):
    people = [pilot("C1", TURN), pilot("S", activities=[Activity("SBY", "standby", START, START + 13 * HOUR)])]
    with running_server("easa-short-haul") as server, Client(server.address, "easa-short-haul") as client:
        one, other = (solver.recover(people, TURN, it, updates=[SICK], now=START + 6 * HOUR) for it in (client, engine))
    assert one.best.rosters == other.best.rosters and not one.best.open_seats


@pytest.mark.slow
def test_a_real_day_is_repaired_within_three_per_cent_of_the_best_known(data):
    day = disrupted.load(data / "recovery" / "frontier-0121.json")
    judge = Engine(disrupted.RULES)
    found = solver.recover(day.rosters, day.schedule, judge, updates=day.updates, now=day.now, notice=timedelta())
    assert {*found.broken} == day.broken() and 18_114 <= found.best.objective <= 1.03 * 18_744
    assert not replace(day, rosters=[*map(as_one_trip, found.best.rosters)], updates=[]).broken()
