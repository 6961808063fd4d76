"""What the search learns of the rules before it begins."""

from dataclasses import replace

import pytest

import solver
from legality import Activity, Client, History, Total
from legality.service.launch import running_server
from solver.rostering.surrogate import fitting, sampling
from tests.legality.trips import write_rules
from tests.solver.rostering.months import DAY, HOUR, START, person, trip

CAPS = """
calendar: {clock: UTC}
attributes:
  most: {level: crew, type: duration, default: "20:00"}
rules:
  window: {level: leg, require: "rolling(calendar.block, 72:00) <= 9:00"}
  weighted: {level: leg, require: "30:00 >= 2 * rolling(calendar.block, 24:00)"}
  month: {level: month, require: month.block <= crew.most}
  landings: {level: roster, require: "roster.count(leg) <= 40"}
  least: {level: month, require: "month.block >= 0:30"}
  moving: {level: month, require: month.block <= month.duty_time}
  squared: {level: month, require: "hours(month.block) * hours(month.block) <= 900"}
  days_off: {level: week, require: week.days_off <= 5}
"""


def caps_of(engine):
    past = History(totals=[Total(START - 2 * DAY, START, block=3 * HOUR)])
    crews = [replace(person("A", most="10:00"), history=past), person("B")]
    work = [trip("P", 0), Activity("O", "off", START + DAY, START + 2 * DAY), trip("Q", 2, block=1.5, nights=2)]
    with engine.open_rosters(crews, work) as session:
        outline = session.outline
    return {outline.rules[each.rule]: (each.window, each.amounts, each.limits) for each in outline.caps}


def test_the_outline_gives_what_work_adds_to_each_capped_total_without_history(rules):
    assert caps_of(rules(CAPS)) == {
        "window": (72 * 60, (120, 0, 180), (540, 540)),
        "weighted": (24 * 60, (240, 0, 180), (1800, 1800)),
        "month": (0, (120, 0, 180), (600, 1200)),
        "landings": (0, (2, 0, 2), (40, 40)),
    }


@pytest.mark.slow
def test_a_server_gives_the_same_caps(rules, tmp_path):
    path = write_rules(tmp_path, CAPS)
    with running_server(str(path)) as server, Client(server.address, rules(CAPS).name) as client:
        assert caps_of(client) == caps_of(rules(CAPS)) != {}


@pytest.mark.parametrize(
    ("rule", "is_fitted"),
    [
        ('{level: month, require: "month.block <= 6:00"}', False),
        ('{level: leg, require: "rolling(calendar.block, 216:00) <= 5:00"}', False),
        ('{level: month, require: "month.block - 1:00 <= 5:00"}', True),
    ],
)
def test_only_a_rule_with_no_cap_is_fitted(rules, searching, monkeypatch, rule, is_fitted):
    asked, guesses = [], fitting._Samples.guesses
    monkeypatch.setattr(fitting._Samples, "guesses", lambda *given: asked.append(given) or guesses(*given))
    trips = [trip(f"P{day}", day, block=0.5 + day % 3 / 4) for day in range(14)]
    engine = rules(f"rules: {{hours: {rule}}}\ncost: {{uncovered: 1000}}")
    found = solver.roster(trips, [person(name, 14) for name in "ABCDE"], engine)
    assert (bool(asked), found.staffing.empty_seats) == (is_fitted, ())


def test_a_full_month_before_does_not_hide_what_work_adds_to_this_one(rules, searching, monkeypatch):
    learnt, fitted = [], sampling.fitted
    monkeypatch.setattr(sampling, "fitted", lambda *given: learnt.append(fitted(*given)) or learnt[-1])
    earlier = [trip("E", -15, block=2.75)]
    crews = [replace(person(name, 14), start=START - 16 * DAY, pairings=earlier) for name in "ABCDE"]
    trips = [trip(f"P{day}", day, block=0.5 + day % 3 / 4) for day in range(14)]
    solver.roster(trips, crews, rules('rules: {hours: {level: month, require: "month.block <= 6:00"}}'))
    assert learnt[0].origin.tolist() == [[-360]] * 5
    assert learnt[0].alone[0, :3, 0].tolist() == [60, 90, 120]


def test_work_that_nobody_may_fly_is_named_so_in_a_base_too_large_to_ask_everything(rules, searching, monkeypatch):
    monkeypatch.setattr("solver.rostering.surrogate.sampling._CHEAP", 10)
    monkeypatch.setattr("solver.rostering.surrogate.sampling._SINGLES_EACH", 1)
    engine = rules('rules: {hours: {level: roster, require: "roster.sum(duty.block) <= 5:00"}}')
    trips = [trip(f"P{day}", day, block=3 if day == 5 else 0.25) for day in range(12)]
    found = solver.roster(trips, [person("A", 12), person("B", 12)], engine)
    reasons = {each.work: each.reason for each in found.staffing.empty_seats}
    assert reasons == {"P5": "it breaks hours even on an empty roster, for everyone of this rank at LIS"}
