"""Reading updates, merging them and applying them."""

from dataclasses import replace
from itertools import permutations

import pytest

from legality import Activity, DutylineWarning, InputError, Schedule, Sickness, Tracker, Update, read_updates
from legality.model.rosters import flights_in
from legality.tracking.day import apply_updates
from tests.legality.tracking.days import AGAIN, ANA, BACK, HOME, OUT, at, crew, late, leg


def legs_after(engine, updates, roster=ANA):
    return {each.id: each for each in flights_in(apply_updates(engine, [roster], updates).rosters[0])}


def test_one_leg_moves_keeps_its_block_and_its_plan_also_on_a_second_run(engine):
    [once] = apply_updates(engine, [ANA], [late("F2", 11.5)]).rosters
    assert apply_updates(engine, [once], [late("F2", 11.5)]).rosters == [once]
    legs = legs_after(engine, [late("F2", 12, status="departed")], once)
    assert legs["F2"] == replace(
        BACK, departure=at(12), arrival=at(13), planned_departure=at(11), planned_arrival=at(12),
        attributes={"actual": "true"},
    )  # fmt: skip
    assert (legs["F3"].departure, legs["F3"].attributes) == (at(14), {})


@pytest.mark.parametrize(
    ("rows", "times"),
    [
        ([late("F1", 9), late("F1", 8.5, status="departed"), Update("F1", "flown", None, at(9.75))], (8.5, 9.75)),
        ([late("F1", 9, issued=at(6)), late("F1", 10, issued=at(5)), late("F1", 9, issued=at(6))], (9, 10)),
        ([late("F1", 9, issued=at(9)), late("F1", 8, 9, "flown", issued=at(8))], (9, 10)),
        ([Update("F1", "cancelled", issued=at(5)), late("F1", 9, issued=at(6))], (9, 10)),
        ([late("F1", 9, issued=at(5)), Update("F1", "departed", issued=at(9))], (9, 10)),
        ([late("F1", 9, issued=at(5)), Update("F1", "expected", None, at(10.5), issued=at(6))], (9, 10.5)),
        ([late("F1", 8, status="departed"), late("F1", 8, 10)], (8, 10)),
        ([late("F1", 8, 9.5), late("F1", 9, status="departed")], (9, 10.5)),
        ([Update("F1", "expected", None, at(9.25)), late("F1", 9, status="departed")], (9, 10)),
    ],
)
def test_the_order_of_rows_does_not_matter(engine, rows, times):
    for order in permutations(rows):
        found = legs_after(engine, order)["F1"]
        assert (found.departure, found.arrival) == (*map(at, times),)


@pytest.mark.parametrize("status", ["flown", "expected", "diverted"])
@pytest.mark.parametrize("airport", ["VLC", ""])
def test_a_later_row_with_no_destination_keeps_a_diversion(engine, status, airport):
    rows = Update("F1", "diverted", destination=airport, issued=at(8)), Update("F1", status, None, at(10), issued=at(9))
    for order in permutations(rows):
        day = apply_updates(engine, [ANA], order)
        first = flights_in(day.rosters[0])[0]
        assert (first.destination, first.arrival, bool(day.unplaced)) == (airport or "BCN", at(10), not airport)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([late("F1", 8, status="departed"), late("F1", 8, 10)], "says expected may be later news"),
        ([Update("F1", "cancelled"), late("F1", 12, issued=at(6))], "says cancelled may be later news"),
        ([late("F1", 8.5)], "F1 was expected to leave at 2027-01-11T08:30Z"),
        ([late("F4", 16, issued=at(11))], "issued after now"),
        ([Sickness("Ana", at(0), at(20)), Update("F1", "flown")], "Ana was sick when F1 left"),
        ([late("F1", 8.5), late("F1", 8.75, status="departed", issued=at(9)), late("F2", 11.5, issued=at(9))], ""),
    ],
)
def test_what_a_feed_leaves_in_doubt_is_said(engine, rows, words):
    found = Tracker(engine, [ANA], at(10), updates=rows).warnings
    assert [words in each for each in found] == [True] * bool(words)


def test_a_flight_number_with_a_date_finds_its_leg(engine, tmp_path):
    legs = [leg(f"A{n}", "MAD-BCN", 8 + 24 * n, 9 + 24 * n, flight="IB1") for n in range(3)]
    (path := tmp_path / "a.csv").write_text("id,date,status,departure\nIB1,2027-01-12,expected,10:00\n")
    tracker = Tracker(engine, [roster := crew("Ana", *legs)], at(0), updates=read_updates(path, [roster]))
    assert [each.departure for each in flights_in(tracker.rosters()[0])] == [at(8), at(33), at(56)]


def test_a_sick_call_with_no_end_lasts_to_the_end_of_the_roster(engine, tmp_path):
    (path := tmp_path / "a.csv").write_text("crew,kind,start,end\nAna,sick,2027-01-11T05:00Z,\n")
    with pytest.warns(DutylineWarning, match="has no end"):
        [roster] = apply_updates(engine, [ANA], read_updates(path, [ANA])).rosters
    assert (flights_in(roster), [(it.start, it.end) for it in roster.activities]) == ([], [(at(5), ANA.end)])


def test_between_equals_the_later_row_wins(engine):
    assert legs_after(engine, [late("F1", 10), late("F1", 9)])["F1"].departure == at(9)
    assert "F1" not in legs_after(engine, [late("F1", 10), Update("F1", "cancelled")])
    assert "F1" in legs_after(engine, [Update("F1", "cancelled"), late("F1", 10)])


def test_a_stated_report_stays_and_a_release_moves_and_both_outlive_their_legs(engine):
    roster = crew("Ana", replace(OUT, report=at(7)), BACK, AGAIN, replace(HOME, release=at(17.5)))
    legs = legs_after(engine, [late("F1", 9), late("F4", 18)], roster)
    assert (legs["F1"].report, legs["F4"].release) == (at(7), at(19.5))
    assert legs_after(engine, [Update(id, "cancelled") for id in ("F1", "F2")], roster)["F3"].report == at(7)
    assert legs_after(engine, [Update(id, "cancelled") for id in ("F3", "F4")], roster)["F2"].release == at(12.5)


def test_the_schedule_follows_and_diversions_and_strangers_are_told(engine):
    updates = [Update("F1", "diverted", destination="VLC"), Update("F2", "diverted"), Update("F3", "cancelled")]
    updates += [late("F4", 17), late("X", 1), Sickness("Nobody", at(1), at(2))]
    day = apply_updates(engine, [ANA], updates, Schedule([OUT, BACK, AGAIN, HOME]))
    assert [(it.id, it.destination, it.departure) for it in day.schedule] == [
        ("F1", "VLC", at(8)), ("F2", "MAD", at(11)), ("F4", "MAD", at(17)),
    ]  # fmt: skip
    assert (day.departed, day.diverted, day.unplaced, len(day.unmatched)) == ({"F1", "F2"}, {"F2"}, ["Ana"], 2)
    assert engine.check(day.rosters)[0].undecided


def test_an_id_on_several_dates_is_told_by_its_time_or_else_reported(engine):
    daily = crew("Ana", OUT, BACK, leg("F1", "MAD-BCN", 32, 33), leg("F2", "BCN-MAD", 35, 36))
    updates = [late("F1", 28), Update("F2", "cancelled"), Update("F2", "cancelled", planned_departure=at(36))]
    day = apply_updates(engine, [daily], updates)
    assert [each.departure for each in flights_in(day.rosters[0])] == [at(28), at(11), at(32)]
    assert len(day.unmatched) == 1 and "2 flights have this id" in day.unmatched[0]


def test_sickness_takes_off_what_has_not_left_and_work_done_stays(engine):
    roster = replace(ANA, activities=[Activity("SBY", "standby", at(40), at(50))])
    spells = [Sickness("Ana", at(11.5), at(30)), Sickness("Ana", at(30), at(45))]
    [person] = apply_updates(engine, [roster], spells).people
    assert [each.published.id for each in person.fates if each.is_vacated] == ["F3", "F4"]
    assert [(it.kind, it.start, it.end) for it in person.roster.activities] == [
        ("standby", at(45), at(50)), ("sick", at(12.5), at(45)),
    ]  # fmt: skip
    assert engine.check([person.roster])[0].legal
    assert apply_updates(engine, [person.roster], spells).rosters == [person.roster]
    [reported] = apply_updates(engine, [ANA], [Sickness("Ana", at(7.5), at(20))]).rosters
    assert [(it.kind, it.start) for it in reported.activities] == [("ground", at(7)), ("sick", at(7.5))]


def test_tables_are_read_on_their_clocks(tmp_path):
    (flights := tmp_path / "a.csv").write_text(
        "ID;Status;Departure;Arrival;destination\nF1;Expected;2027-01-11T09:30;;\nF3;diverted;15:10;15:40;opo\nF2;canceled\n"
    )
    (sick := tmp_path / "b.csv").write_text("crew,kind,start,end\nAna,SICK,2027-01-12,2027-01-13\n")
    assert read_updates([flights, sick], [ANA]) == [
        late("F1", 8.5),
        Update("F3", "diverted", at(14 + 1 / 6), at(15 + 2 / 3), destination="OPO"),
        Update("F2", "cancelled"),
        Sickness("Ana", at(23), at(71)),
    ]
    with pytest.warns(DutylineWarning, match="no roster or schedule has that leg"):
        read_updates(flights)
    flights.write_text("id,status,departure\nF1,expectd,2027-01-11T09:30Z\n")
    with pytest.raises(InputError, match=r"a.csv row 2.*did you mean 'expected'"):
        read_updates(flights, [ANA])
