import pytest

from legality import Engine, InputError
from tests.legality.trips import at, broken, leg, trip, write_rules

# Two duties in January, when Madrid is at UTC+1 and New York at UTC-5.
PAIRING = trip(
    leg("MAD-BCN", "11 07:00", "1:00", tail="A", attributes={"seats": "180"}),
    leg("BCN-JFK", "11 09:00", "8:30", tail="B", deadhead=True),
    leg("JFK-MAD", "13 23:00", "7:00", tail="B"),
)
FRAME = """
duties: {break: connection.length >= 9:00, report: "1:00", release: "0:30"}
parameters: {hubs: [MAD, JFK], half: 0.5, country: NO, paragraph: "0600", long: 13:00}
attributes: {seats: {type: number, default: 100}}
tables:
  by_time: {rows: {22:00-05:59: 1, 06:00-07:59: 2, 08:00-21:59: 3}}
  grid: {columns: [1-2, from 3], rows: {MAD: [1:00, 2:00], BCN: [no, 3:00], other: [4:00, 5:00]}}
totals:
  flying: {level: leg, add: [{from: leg.departure, to: leg.arrival}]}
  work:
    level: duty
    add: [{from: duty.report, to: duty.release}, {from: duty.release, to: duty.release + 1:00, weight: 0.5}]
  landings: {level: leg, add: [{at: leg.arrival, when: leg.operated}]}
define:
  duty.so_far: duty.legs + previous(duty.so_far, 10)
"""


def values(folder, level, expression):
    """What an expression gives on each member of a level, as a message prints it."""
    rule = f"rules:\n  shown:\n    level: {level}\n    require: 'false'\n    message: >\n      {{{expression}}}\n"
    return [each.message for each in Engine(write_rules(folder, FRAME + rule)).check([PAIRING])[0].violations]


@pytest.mark.parametrize(
    ("level", "expression", "expected"),
    [
        ("pairing", "1 + 2 * 3 - -4 / 2", "9"),
        ("pairing", "long * half", "6:30"),
        ("pairing", "country", "NO"),
        ("pairing", "not true or 2 > 1 and 1 != 2", "true"),
        ("pairing", "floor(2.5) + ceil(2.5) + abs(-1) + hours(1:30) + minutes(0:02)", "9.5"),
        ("pairing", "pairing.length", "72:30"),
        ("pairing", "pairing.sum(rest.length)", "52:00"),
        ("pairing", "pairing.count(leg where leg.origin in hubs)", "2"),
        ("pairing", "pairing.max(sit.length, 0:00)", "1:00"),
        ("pairing", "pairing.min(leg.block where leg.block > 20:00, 0:07)", "0:07"),
        ("pairing", "pairing.all(leg.operated)", "false"),
        ("pairing", "pairing.any(duty.deadheads > 0)", "true"),
        ("roster", "roster.sum(pairing.block)", "8:00"),
        ("leg", "leg.seats", "180 100 100"),
        ("leg", "leg.origin not in ['MAD', 'BCN']", "false false true"),
        ("leg", "previous(leg.origin, 'none')", "none MAD BCN"),
        ("leg", "next(sit.length, 9:59)", "1:00 9:59 9:59"),
        ("leg", "clock(leg.departure, leg.origin)", "08:00 10:00 18:00"),
        ("leg", "weekday(leg.arrival, leg.destination)", "1 1 4"),
        ("leg", "utc_offset(leg.departure, leg.origin)", "1:00 1:00 -5:00"),
        ("leg", "zone_difference(leg.departure, leg.origin, 'NAN')", "11:00 11:00 7:00"),
        ("leg", "by_time[clock(leg.departure, 'UTC')]", "2 3 1"),
        ("leg", "otherwise(grid[leg.origin, duty.legs], 0:01)", "1:00 0:01 4:00"),
        ("leg", "allowed(grid[leg.origin, 1])", "true false true"),
        ("leg", "rolling(flying, 10:00)", "1:00 9:00 7:00"),
        ("leg", "calendar_days(flying, 1, 'UTC')", "1:00 9:30 6:00"),
        ("leg", "calendar_months(landings, 1, crew.base)", "1 1 2"),
        ("duty", "rolling(work, 63:00)", "12:30 11:30"),
        ("sit", "sit.tail_change", "true"),
        ("connection", "connection.free_time", "-0:30 52:00"),
        ("duty", "duty.report", "2027-01-11T06:00Z 2027-01-13T22:00Z"),
        ("duty", "duty.fdp", "2:00 8:00"),
        ("duty", "duty.so_far", "12 13"),
        ("duty", "previous(rest.length, 0:00)", "0:00 52:00"),
        ("duty", "overlap(duty.report, duty.release, 02:00, 06:00, crew.base)", "0:00 4:00"),
        ("duty", "touches(duty.report, duty.release, 19:00, 19:59, crew.base)", "true false"),
        ("rest", "nights(rest.start, rest.end, 22:00, 08:00, rest.airport, 8:00)", "2"),
        ("rest", "previous(duty.legs) - next(duty.legs)", "1"),
    ],
)
def test_each_word_means_what_the_reference_says(tmp_path, level, expression, expected):
    assert values(tmp_path, level, expression) == expected.split()


@pytest.mark.parametrize("require", ["leg.block <= grid[leg.origin, 1]", "leg.block != grid[leg.origin, 1]"])
def test_a_cell_that_says_no_fails_every_comparison(tmp_path, require):
    engine = Engine(write_rules(tmp_path, FRAME + f"rules: {{cell: {{level: leg, require: '{require}'}}}}"))
    assert broken(engine, trip(leg("BCN-MAD", "11 07:00", "0:30"))) == ["cell"]
    assert broken(engine, trip(leg("MAD-BCN", "11 07:00", "0:30"))) == []


def test_a_guarded_division_survives_an_attribute_that_no_leg_states(tmp_path):
    text = "attributes: {crew: {type: number, default: 0}}\ncost: {plus: {share: {leg: 'otherwise(6 / leg.crew, 1)'}}}"
    engine = Engine(write_rules(tmp_path, text))
    legs = [leg("MAD-BCN", "11 07:00"), leg("MAD-BCN", "11 07:00", attributes={"crew": "2"})]
    assert [engine.check([trip(each)])[0].cost for each in legs] == [1, 3]


def test_a_warning_leaves_a_pairing_legal(tmp_path):
    rules = "rules: {soft: {level: leg, require: leg.operated, severity: warning}}"
    (verdict,) = Engine(write_rules(tmp_path, rules)).check([PAIRING])
    assert verdict.legal
    assert [each.legs for each in verdict.warnings] == [(PAIRING.legs[1].id,)]


def test_cost_is_the_greatest_account_plus_the_extras(tmp_path):
    cost = "cost: {greatest_of: {a: {duty: 100}, b: {leg: 50, rest: 70}}, plus: {c: {sit: hours(sit.length)}}}"
    assert Engine(write_rules(tmp_path, cost)).check([PAIRING])[0].cost == 221


def test_once_a_leg_states_a_report_only_such_legs_start_duties(tmp_path):
    engine = Engine(write_rules(tmp_path, "rules: {one: {level: pairing, require: pairing.duties <= 1}}"))
    later = leg("BCN-MAD", "12 07:00")
    assert broken(engine, trip(leg("MAD-BCN", "11 07:00"), later)) == ["one"]
    assert broken(engine, trip(leg("MAD-BCN", "11 07:00", report=at("11 06:00")), later)) == []


def test_legs_that_do_not_connect_or_overlap_are_never_legal(tmp_path):
    engine = Engine(write_rules(tmp_path, ""))
    assert broken(engine, trip(leg("MAD-BCN", "11 07:00"), leg("LIS-MAD", "11 09:00"))) == ["legs_connect"]
    assert broken(engine, trip(leg("MAD-BCN", "11 07:00"), leg("BCN-MAD", "11 07:59"))) == ["legs_in_order"]


def test_an_airport_without_a_zone_is_an_error_until_it_is_supplied():
    pairing = trip(leg("ZZZZZ-MAD", "11 07:00"))
    with pytest.raises(InputError, match=r"no time zone is known for airport 'ZZZZZ'.*airports="):
        Engine("easa").check([pairing])
    assert Engine("easa", airports={"ZZZZZ": "Europe/Madrid"}).check([pairing])[0].legal
