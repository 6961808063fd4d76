"""Airports are compared by what their codes name, and a base may have several."""

from dataclasses import replace

import numpy as np
import pytest

from legality import Activity, Binding, Engine, History, InputError, Roster, airports_of, hookimpl
from tests.legality.trips import at, broken, fdp, leg, minutes, trip, write_rules

NEW_YORK = "JFK+LGA+EWR"


def test_codes_name_their_airports():
    assert airports_of("LEMD") == airports_of(" mad ") == ("MAD",)
    assert airports_of("KJFK/lga + EWR+JFK") == ("JFK", "LGA", "EWR")
    assert airports_of("BASE1") == ("BASE1",)


@pytest.mark.parametrize("base", ["MAD", "LEMD", "mad", "TOJ+LEMD"])
@pytest.mark.parametrize("spelt", ["MAD", "LEMD"])
def test_twelve_hours_are_due_at_base_under_any_spelling(base, spelt):
    days = fdp(at("11 08:00"), "8:00", 1, ("BCN", spelt)), fdp(at("12 03:00"), "3:00", 1, ("MAD", "LEBL"))
    (verdict,) = Engine("easa").check([trip(*days, base=base)])
    assert [(each.rule, each.limit) for each in verdict.violations] == [("min_rest", minutes("12:00"))]
    assert f"at {spelt} " in verdict.violations[0].message


@pytest.mark.parametrize(
    "require",
    [
        'leg.destination != "LOWI"',
        'leg.destination not in ["SZG", "INN"]',
        "leg.destination not in hard",
        "grade[leg.destination] < 3",
        "next(leg.origin, leg.destination) != crew.banned",
        "(leg.destination if leg.operated else leg.origin) != otherwise(history.acclimatised_to, crew.base)",
    ],
)
@pytest.mark.parametrize("spelt", ["INN", "LOWI"])
def test_rules_lists_and_tables_name_airports_by_either_code(tmp_path, require, spelt):
    rules = f"""
        parameters: {{hard: {{value: [LOWI, LOWS]}}}}
        attributes: {{banned: {{level: crew, type: text}}}}
        tables: {{grade: {{rows: {{LOWI: 3, SZG: 3, LOWS: 3, other: 1}}}}}}
        rules:
          easy_airports:
            level: leg
            require: >
              {require}
    """
    engine, history = Engine(write_rules(tmp_path, rules)), History(acclimatised_to="LOWI")
    for to, expected in ((spelt, ["easy_airports"]), ("BCN", [])):
        roster = Roster("C", "MAD", legs=[leg(f"MAD-{to}", "11 08:00")], history=history, attributes={"banned": "inn"})
        assert broken(engine, roster) == expected


def test_a_plugin_sees_the_users_own_spelling(tmp_path):
    class Plugin:
        @hookimpl
        def bind(self):
            return Binding()

        @hookimpl
        def extend(self, rules):
            rules.rule("high", lambda to: ~np.isin(to, ["LOWI"]), message="", level="leg", inputs=["leg.destination"])

    engine = Engine(write_rules(tmp_path, ""), plugins=[Plugin()])
    assert broken(engine, trip(leg("LEMD-LOWI", "11 08:00"))) == ["high"]


def test_a_supplied_zone_holds_for_both_codes_and_two_may_not_disagree():
    night = trip(fdp(at("11 08:00"), "12:00"))
    assert broken(Engine("easa", airports={"LEMD": "Asia/Tokyo"}), night) == ["max_daily_fdp"]
    with pytest.raises(InputError, match="MAD and LEMD are one airport"):
        Engine("easa", airports={"MAD": "Europe/Madrid", "LEMD": "Asia/Tokyo"})


def test_pairings_begin_and_end_at_any_airport_of_their_base():
    engine = Engine("far117-domestic")
    out_and_back = trip(leg("JFK-ORD", "11 14:00", "2:00"), leg("ORD-KLGA", "11 17:00", "2:00"), base=NEW_YORK)
    assert broken(engine, out_and_back) == []
    assert broken(engine, replace(out_and_back, base="JFK+EWR")) == ["ends_at_base"]


def test_a_crew_changes_airport_between_pairings_and_on_standby_but_not_on_a_sit():
    engine, home = Engine("far117"), leg("ORD-JFK", "11 14:00", "2:00")
    later, standby = leg("EWR-ORD", "12 14:00", "2:00"), Activity("S", "standby", at("12 11:00"), at("12 13:00"))
    assert broken(engine, Roster("C", NEW_YORK, legs=[home, later])) == []
    assert broken(engine, Roster("C", NEW_YORK, (), [standby], legs=[home, later])) == []
    assert broken(engine, Roster("C", "JFK+LGA", legs=[home, later])) == ["legs_connect"]
    assert broken(engine, Roster("C", NEW_YORK, legs=[home, leg("EWR-ORD", "11 17:00")])) == ["legs_connect"]
