"""Rosters, explanations and assumptions."""

from dataclasses import replace

import pytest

from legality import Activity, Binding, Engine, History, InputError, Pairing, Roster, Total, hookimpl
from legality.stream import Batch, Status
from tests.legality.trips import at, broken, fdp, leg, span, trip, write_rules


@pytest.fixture(scope="module")
def easa():
    return Engine("easa")


def round_trip(day, hour="07"):
    return [leg("MAD-BCN", f"{day} {hour}:00"), leg("BCN-MAD", f"{day} {int(hour) + 2:02}:00")]


def test_a_roster_of_one_pairing_has_the_pairings_verdict(easa):
    pairing = trip(fdp(at("11 06:00"), "13:01", 2))
    alone, rostered = easa.check([pairing, Roster("C1", "MAD", [pairing])])
    assert alone.violations == rostered.violations != ()


def test_pairings_that_are_legal_alone_need_rest_between_them(easa):
    pairings = [trip(round_trip(11, "07")), trip(round_trip(11, "13"))]
    assert all(verdict.legal for verdict in easa.check(pairings))
    assert broken(easa, Roster("C1", "MAD", pairings)) == ["min_rest"]
    assert broken(easa, Roster("C1", "MAD", legs=[each for pairing in pairings for each in pairing.legs])) == []


def test_a_pilots_roster_costs_half_of_what_its_pairings_do_whether_or_not_they_are_stated():
    engine = Engine("easa-short-haul")
    pairings = [trip(round_trip(11)), trip(leg("MAD-BCN", "13 07:00"), leg("BCN-MAD", "14 07:00"))]
    loose = Roster("C2", "MAD", legs=[each for pairing in pairings for each in pairing.legs])
    first, second, *rosters = engine.check([*pairings, Roster("C1", "MAD", pairings), loose])
    assert [(each.legal, each.cost) for each in rosters] == [(True, pytest.approx((first.cost + second.cost) / 2))] * 2


def test_a_report_may_not_cut_into_a_day_off(easa):
    off = [Activity("off", "off", at("10 00:00"), at("11 06:01"))]
    assert broken(easa, Roster("C1", "MAD", [trip(round_trip(11))], off)) == ["days_off_kept"]
    assert broken(easa, Roster("C1", "MAD", [trip(round_trip(11))], [replace(off[0], end=at("11 06:00"))])) == []


def test_the_crew_must_be_where_its_next_activity_is(easa):
    course = Activity("sim", "ground", at("14 08:00"), at("14 12:00"), airport="LGW")
    assert broken(easa, Roster("C1", "MAD", [trip(round_trip(11))], [course])) == ["legs_connect"]


def test_each_roster_is_judged_in_its_own_category():
    engine, short_change = Engine("easa-short-haul"), [leg("MAD-BCN", "11 07:00"), leg("BCN-MAD", "11 08:45")]
    pilot, steward, idle = engine.check(
        [
            Roster("C1", "MAD", legs=short_change),
            Roster("C2", "MAD", legs=short_change, category="cabin"),
            Roster("C3", "MAD"),
        ]
    )
    assert (pilot.legal, steward.legal, idle.legal) == (True, False, True)
    assert steward.revision == Engine("easa-short-haul", category="cabin").revision
    with pytest.raises(InputError, match=r"roster C4: .*did you mean 'cabin'"):
        engine.check([Roster("C4", "MAD", category="cabn")])


def test_the_verdict_says_what_it_assumed_only_where_history_runs_out(easa):
    def assumed(**history):
        roster = Roster("C1", "MAD", legs=round_trip(11), start=at("11 00:00"), history=History(**history))
        return " ".join(easa.check([roster])[0].assumptions)

    month = Total(at("2026-12-10 00:00"), at("11 00:00"), duty=span("20:00"), block=span("9:00"))
    assert "past the duty time given" in assumed()
    assert "past the duty time given" not in assumed(totals=[month])
    assert "past the flight time given, which is complete from 2026-12-10T00:00Z" in assumed(totals=[month])
    assert "No acclimatisation" in assumed()
    assert "No acclimatisation" not in assumed(acclimatised_to="MAD")


def test_an_attribute_that_looks_misspelt_is_noted(easa):
    (verdict,) = easa.check([trip(leg("MAD-BCN", "11 07:00", attributes={"extention": "true", "meal": "hot"}))])
    assert [note for note in verdict.assumptions if "attribute" in note] == [
        "No rule reads the attribute 'extention', which may be a slip for 'extension'",
        "No rule reads the attribute 'meal', since the ruleset does not declare it",
    ]


def test_discretion_never_counts_in_planning(easa):
    legs = [leg("MAD-LOS", "11 08:00", "13:00", attributes={"discretion": "true", "actual": "true"})]
    assert easa.check([trip(legs)])[0].legal
    assert easa.open(legs, ["MAD"]).judge(Batch.of([[0]], [0])).result().status[0] == Status.DEAD


def test_a_mark_on_the_schedule_counts_in_planning(easa):
    legs = [leg("MAD-LOS", "11 08:00", "13:00", attributes={"extension": "yes"}), leg("MAD-LOS", "11 08:00", "13:00")]
    status = easa.open(legs, ["MAD"]).judge(Batch.of([[0], [2]], [0, 0])).result().status
    assert [each == Status.LEGAL for each in status] == [True, False]


def test_an_explanation_has_every_rule_with_its_margin_and_cells(easa):
    pairing = trip(fdp(at("11 08:00"), "8:00", 1, ("MAD", "JFK")), fdp(at("12 13:00"), "9:00", 3, ("JFK", "BOS")))
    (verdict,) = easa.check([pairing], explain=True)
    assert {each.rule for each in verdict.readings} == {each.name for each in easa.describe().rules}
    second = [each for each in verdict.readings if each.rule == "max_daily_fdp"][1]
    assert (second.actual, second.limit, second.margin, second.unit) == (540, 720, 180, "duration")
    assert set(second.cells) == {
        "fdp_acclimatised[14:00-14:29, 3] = 12:00",
        "acclimatisation[from 4:00 up to 6:00, under 48:00] = B",
    }
    assert easa.check([pairing])[0] == replace(verdict, readings=(), accounts=())


def test_a_crews_attribute_is_read_from_its_roster(tmp_path):
    text = """
    attributes: {rank: {level: crew, type: text, choices: [captain, cadet]}}
    rules: {cadet: {level: duty, when: crew.rank == "cadet", require: duty.legs <= 1}}
    """
    engine = Engine(write_rules(tmp_path, text))
    assert broken(engine, Roster("C1", "MAD", legs=round_trip(11), attributes={"rank": "cadet"})) == ["cadet"]
    assert broken(engine, Roster("C1", "MAD", legs=round_trip(11), attributes={"rank": "captain"})) == []
    with pytest.raises(InputError, match=r"the rules need .*'rank'"):
        engine.check([Roster("C1", "MAD", legs=round_trip(11))])
    assert [(it.rule, it.missing) for it in engine.check([trip(round_trip(11))])[0].undecided] == [
        ("cadet", "crew.rank")
    ]


def test_a_plugin_sees_each_pairing_of_a_roster_with_only_its_flights():
    seen = []

    class Watcher:
        @hookimpl
        def bind(self):
            return Binding()

        @hookimpl
        def extend(self, rules):
            rules.rule("watch", lambda pairing: seen.append(pairing) is None, message="Never")

    standby = [Activity(f"S{day}", "standby", at(f"{day} 02:00"), at(f"{day} 06:00")) for day in (11, 14)]
    assert broken(Engine("easa", plugins=[Watcher()]), Roster("C1", "MAD", (), standby, legs=round_trip(11))) == []
    assert seen == [Pairing("", "MAD", round_trip(11))]
