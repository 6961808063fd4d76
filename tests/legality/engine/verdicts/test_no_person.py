"""Pairings are judged with no person, against the verdicts on the rosters of several people."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from legality import Engine, InputError, Roster
from legality.authoring.lint import lint
from legality.stream import Batch, Piece, Status
from tests.legality.trips import leg, trip, write_rules

CABIN = Path(__file__).parents[3] / "faults" / "cabin"
HEAD = """
attributes:
  q: {level: crew, type: truth}
  most: {level: crew, type: duration}
  home: {level: crew, type: text}
  fleets: {level: crew, type: list}
tables:
  by_fleet: {rows: {A320: "2:00", E190: no}}
  by_home: {rows: {MAD: "9:00"}}
define:
  leg.small: leg.fleet == "E190"
  leg.cap: crew.most if leg.small else 2:00
runs:
  trying: day.has_duty and crew.q
"""
PEOPLE = [
    {"q": q, "most": most, "home": home, "fleets": fleets}
    for q, most, (home, fleets) in product(("true", "false"), ("0:00", "99:00"), (("MAD", "A320,E190"), ("NRT", "-")))
]
TRIPS = [
    trip(leg("MAD-BCN", "11 08:00", block, fleet=fleet), leg("BCN-MAD", "11 13:00", block, fleet=fleet))
    for fleet in ("A320", "E190")
    for block in ("1:00", "3:00")
]
# For each of the trips, which are short and long on the A320 and then on the E190: kept, broken or undecided.
RULES = [
    ("leg", "leg.fleet in crew.fleets", "????"),
    ("leg", "crew.q if leg.small else leg.block <= 2:00", "+-??"),
    ("leg", "leg.block <= leg.cap", "+-??"),
    ("leg", "crew.q and leg.block <= 2:00", "?-?-"),
    ("leg", "crew.q or leg.block <= 2:00", "+?+?"),
    ("leg", "not (crew.q or leg.block > 2:00)", "?-?-"),
    ("leg", "leg.block <= min(crew.most, 2:00)", "?-?-"),
    ("leg", "leg.block <= (2:00 if crew.q else 1:30)", "+-+-"),
    ("leg", "leg.block + crew.most / 2 <= 2:00", "?-?-"),
    ("leg", "leg.block <= (4:00 if crew.q else by_fleet[leg.fleet])", "????"),
    ("leg", "leg.block <= by_home[crew.home]", "????"),
    ("leg", "clock(leg.arrival, crew.home if leg.small else crew.base) <= 16:00", "+-??"),
    ("duty", "duty.sum(leg.block where crew.q or not leg.small) <= 5:00", "+-+?"),
    ("leg", "previous(leg.cap, 9:00) >= leg.block", "+-??"),
    ("leg", "streak(leg.block > 2:00 or crew.q) <= 1", "?-?-"),
    ("day", "day.block <= min(crew.most, 5:00)", "?-?-"),
]


def outcome(verdict, rule):
    return "-" if rule in [it.rule for it in verdict.violations] else "+?"[is_open(verdict, rule)]


def is_open(verdict, rule):
    return any(it.rule == rule and "crew." in it.missing for it in verdict.undecided)


@pytest.fixture(scope="module")
def engine(tmp_path_factory):
    rules = "".join(f"  r{at}: {{level: {level}, require: '{text}'}}\n" for at, (level, text, _) in enumerate(RULES))
    runs = "  of_runs: {level: trying, require: trying.days <= 5}\n"
    return Engine(write_rules(tmp_path_factory.mktemp("rules"), f"{HEAD}rules:\n{rules}{runs}"))


def test_a_rule_is_broken_or_kept_only_where_it_is_so_for_everyone(engine):
    alone = engine.check(TRIPS, explain=True)
    flown = [engine.check([Roster("C", "MAD", [each], attributes=facts) for facts in PEOPLE]) for each in TRIPS]
    for at, (_, text, wanted) in enumerate(RULES):
        assert "".join(outcome(each, f"r{at}") for each in alone) == wanted, text
        for sign, verdicts in zip(wanted, flown, strict=True):
            assert sign == "?" or {outcome(each, f"r{at}") for each in verdicts} == {sign}, text
    assert all(is_open(each, "of_runs") for each in alone)
    assert all(abs(it.limit or 0) < 1e6 for each in alone for it in each.readings if it.rule.startswith("r"))
    assert "3:00 against 2:00" in next(it.message for it in alone[1].violations if it.rule == "r6")
    assert "trace it on a roster" in engine.check(TRIPS[:1], trace="r1")[0].traces[0].note


def test_a_session_judges_and_previews_as_a_check_does(tmp_path):
    rules = """
rules:
  own: {level: leg, require: leg.fleet in crew.fleets}
  cap: {level: leg, require: leg.block <= leg.cap, message: '{leg.block} is over {limit} for {crew.home}'}
cost:
  plus:
    pay: {duty: 'max(duty.block, crew.most)'}
    bonus: {leg: 50 if crew.q else 20}
    late: {roster: minutes(crew.most)}
"""
    engine = Engine(write_rules(tmp_path, HEAD + rules))
    verdicts, batch = engine.check(TRIPS), Batch.of([[at, at + 2] for at in range(0, 16, 4)], [0] * 4)
    assert [(it.legal, it.cost) for it in verdicts] == [(True, 160), (False, 400), (True, 160), (True, 400)]
    assert verdicts[1].violations[0].message == "3:00 is over 2:00 for ?"
    legs = [replace(each, id=f"L{at}") for at, each in enumerate(each for it in TRIPS for each in it.legs)]
    with engine.open(legs, ["MAD"]) as session:
        judged, notes = session.judge(batch).result(), session.outline.assumptions
        assert (judged.status == Status.LEGAL).tolist() == [True, False, True, True]
        assert np.array_equal(judged.cost[[0, 2, 3]], [160, 160, 400])
        assert session.preview(batch, Piece.DUTY).result()[0].tolist() == [True, False, True, True]
    assert [note.partition(",")[0] for note in notes] == [
        "The rule 'own' is skipped",
        "The rule 'cap' is skipped wherever the person matters",
        "The cost 'pay' is the least that it could be for anyone",
        "The cost 'bonus' is the least that it could be for anyone",
    ]
    assert {*notes} <= {*verdicts[0].assumptions}


@pytest.mark.parametrize(
    "section", ["duties: {break: connection.length >= crew.most}", "plan_limits: {few: {count: crew.q, at_most: 1}}"]
)
def test_duties_and_limits_on_the_plan_still_demand_their_values(tmp_path, section):
    engine, batch = Engine(write_rules(tmp_path, HEAD + section)), Batch.of([[0, 2]], [0])
    with pytest.raises(InputError, match="a pairing has no crew member"), engine.open(TRIPS[0].legs, ["MAD"]) as it:
        it.judge(batch).result()
        it.preview(batch, Piece.WHOLE).result()


def test_a_roster_must_give_the_value():
    engine = Engine(CABIN / "checked.yaml")
    for facts, cure in (({"checked_until": ""}, "so fill it in"), ({"cheked_until": "2030-01-01"}, "'cheked_until'")):
        with pytest.raises(InputError, match=f"roster F7: the rules need its 'checked_until'.*{cure}"):
            engine.check([Roster("F7", "MAD", TRIPS[:1], attributes=facts)])


def test_a_default_that_grants_a_qualification_is_named(tmp_path):
    text = """
    attributes:
      q: {level: crew, type: truth, default: true}
      until: {level: crew, type: date, default: 2099-01-01}
      fleets: {level: crew, type: list, default: [A320]}
      barred: {level: crew, type: list, default: [FNC]}
      novice: {level: crew, type: truth, default: true}
      child: {level: crew, type: truth, default: false}
    rules:
      a: {level: leg, when: not crew.q, require: leg.fleet != "E190"}
      b: {level: duty, require: 'date(duty.release, crew.base) <= crew.until'}
      c: {level: leg, require: leg.fleet in crew.fleets and leg.destination not in crew.barred}
      d: {level: duty, when: crew.novice or crew.child, require: duty.legs <= 4}
    """
    path = write_rules(tmp_path, text)
    notes = [str(each) for each in lint(path, [], {}).notes if "as held" in str(each)]
    assert [note.split("'")[3] for note in notes] == ["q", "until", "fleets"]
    (verdict,) = Engine(path).check([Roster("C", "MAD", TRIPS[:1], attributes={"q": "", "until": "2030-01-01"})])
    assert [note.split("'")[1] for note in verdict.assumptions if "held by default" in note] == ["q", "fleets"]
