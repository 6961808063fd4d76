"""What the search learns of the rules before it begins."""

import solver
from tests.solver.rostering.months import person, trip


def test_work_that_nobody_may_fly_is_named_so_in_a_base_too_large_to_ask_everyone_everything(
    rules, searching, monkeypatch
):
    monkeypatch.setattr("solver.rostering.surrogate.sampling._CHEAP", 10)
    monkeypatch.setattr("solver.rostering.surrogate.sampling._SINGLES_EACH", 1)
    engine = rules('rules: {hours: {level: roster, require: "roster.sum(duty.block) <= 5:00"}}')
    trips = [trip(f"P{day}", day, block=3 if day == 5 else 0.25) for day in range(12)]
    found = solver.roster(trips, [person("A", 12), person("B", 12)], engine)
    assert {each.work: each.reason for each in found.staffing.empty_seats}["P5"] == (
        "it breaks hours even on an empty roster"
    )
