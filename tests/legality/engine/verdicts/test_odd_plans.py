"""Planned times that are hard to believe are judged as given, and the verdict says so."""

from dataclasses import replace

import pytest

from legality import Activity, Engine, Roster
from tests.legality.questions.crews import SCHEME, at, day_trip

OUT, BACK = day_trip("T", 11).legs


@pytest.fixture(scope="module")
def engine():
    return Engine(SCHEME)


def remarks(engine, roster):
    [verdict] = engine.check([roster])
    notes = [each.partition(";")[0] for each in verdict.assumptions if "planned_" in each]
    return notes, any(each.rule == "unread_column" for each in verdict.undecided)


@pytest.mark.parametrize(
    ("planned", "note", "in_doubt"),
    [
        ({"report": at(11, "12:00")}, "planned_report 4:00 after it begins", True),
        ({"report": at(10, "07:00")}, "planned_report 25:00 before it begins", False),
        ({"arrival": at(10, "10:00")}, "planned_arrival 24:00 before it arrives", True),
        ({"departure": at(12, "08:00")}, "planned_departure 24:00 after it departs", True),
        (
            {"departure": at(11, "08:00"), "arrival": at(12, "10:00")},
            "planned_arrival 26:00 after its planned_departure",
            True,
        ),
        (
            {"departure": at(10, "08:00"), "arrival": at(10, "10:00")},
            "planned_departure 24:00 before it departs",
            False,
        ),
        ({"arrival": at(11, "07:00")}, "", False),
        ({"report": at(11, "04:00"), "departure": at(11, "05:00"), "arrival": at(11, "07:00")}, "", False),
    ],
)
def test_a_flight(engine, planned, note, in_doubt):
    leg = replace(OUT, **{f"planned_{name}": time for name, time in planned.items()})
    assert remarks(engine, Roster("C", "MAD", legs=[leg, BACK])) == ([f"Ta has its {note}"] * bool(note), in_doubt)


def test_an_activity(engine):
    course = Activity("SIM", "ground", at(11, "08:00"), at(11, "12:00"), planned_report=at(12, "07:00"))
    found = remarks(engine, Roster("C", "MAD", activities=[course]))
    assert found == (["SIM has its planned_report 23:00 after it begins"], True)
