import random
from dataclasses import replace

from legality import Client
from legality.service.launch import running_server
from tests.legality.rules.compiling.almanac import random_roster
from tests.legality.rules.compiling.test_calendar import LIMITS, engine_of


def test_rules_on_periods_give_the_same_explained_verdicts_over_the_wire(tmp_path):
    limits = [*LIMITS, ("day", "day.is_off or not published(day.is_off)"), ("day", "day.date != 2027-03-28")]
    rules = [(level, f'require: "{text}"') for level, text in limits]
    engine, rng = engine_of(tmp_path, rules, "cost: {plus: {overtime: {month: hours(month.block)}}}"), random.Random(5)
    rosters = [random_roster(rng, name=f"R{number}") for number in range(8)]
    rosters = [
        replace(each, published=replace(each, activities=rosters[0].activities, pairings=())) for each in rosters
    ]
    with running_server(tmp_path / "rules.yaml") as server, Client(server.address, "rules") as client:
        verdicts = client.check(rosters, explain=True)
    assert verdicts == engine.check(rosters, explain=True)
    assert all(each.violations and dict(each.accounts)["overtime"] == each.cost > 0 for each in verdicts)
    assert all(any(limit.rule == "r0" for limit in each.readings) for each in verdicts)
