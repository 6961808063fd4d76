"""The commands read a request or a roster in protobuf's JSON form."""

import json
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest
from google.protobuf.json_format import MessageToDict
from typer.testing import CliRunner

from legality import Activity, History, Notice, Pairing, Roster, Total
from legality.cli.main import app
from legality.formats.plans.message_form import is_message
from legality.formats.rosters.roster import read_plan_or_rosters, rosters_in
from legality.service.v1 import model_pb2
from legality.service.wire import messages
from legality.terminal.reading import PlanFlags
from tests.legality.service.samples import AIRLINES, START, check_request, leg, round_trip

TESTS = Path(__file__).parents[2]
FAULTS, DAY = TESTS / "faults" / "service", timedelta(days=1)
PLAIN = Roster("C1", "MAD", [round_trip(35)])


def with_leg(**fields):
    return Roster("C1", "MAD", [Pairing("T", "MAD", [leg(0, 0, **fields), leg(1, 120)])])


ROSTERS = [
    PLAIN,
    with_leg(attributes={"seats": "90"}),
    with_leg(planned_departure=START - timedelta(hours=1)),
    with_leg(notices=(Notice("call", START - timedelta(hours=3)),)),
    Roster("C1", "MAD", legs=[leg(0, 0)]),
    Roster("C1", "MAD", [], [Activity("S", "standby", START, START + DAY / 3, attributes={"hotel": "yes"})]),
    replace(PLAIN, history=History(acclimatised_to="JFK")),
    replace(PLAIN, history=History(totals=[Total(START - 9 * DAY, START - DAY, duty=DAY)])),
    replace(PLAIN, published=with_leg(attributes={"seats": "90"})),
]


def run(*words):
    return CliRunner().invoke(app, [*map(str, words)])


def saved(folder, record):
    (path := folder / "asked.json").write_text(json.dumps(record))
    return path


def as_record(roster, **options):
    messages.write_roster(message := model_pb2.Roster(), roster)
    return MessageToDict(message, **options)


@pytest.mark.parametrize("roster", ROSTERS, ids=range(len(ROSTERS)))
@pytest.mark.parametrize(
    "options", [{}, {"preserving_proto_field_name": True}, {"always_print_fields_with_no_presence": True}], ids=range(3)
)
def test_a_roster_is_read_whole_however_it_is_wrapped(tmp_path, roster, options):
    one, reader = as_record(roster, **options), PlanFlags().reader({}, None)
    request = {"rules": {"ruleset": "easa"}, "rosters": [one]}
    logged = {"schema": 1, "method": "Check", "request": request}
    for record in (one, [one], {"roster": one}, {"rosters": [one]}, request, logged):
        path = saved(tmp_path, record)
        assert read_plan_or_rosters(path, reader).subjects == rosters_in(path, reader) == [roster]


def test_no_stored_file_of_our_own_is_taken_for_a_message():
    for path in (TESTS / "samples").glob("*.json"):
        found = json.loads(path.read_text())
        if isinstance(found, dict):
            found.pop("schema", None)
        assert is_message(found) == (path.name == "request.json"), path
    for legs in (["L1"], [{"departure": "2027-01-11T08:00"}]):
        assert not is_message({"id": "January", "base": "MAD", "pairings": [{"base": "MAD", "legs": legs}]})


@pytest.mark.filterwarnings("ignore:.*nothing reads the request's 'remove'")
def test_the_rosters_of_a_swap_are_read_as_they_stand(tmp_path):
    rosters = [PLAIN, replace(PLAIN, id="C2")]
    changes = [{"roster": as_record(each), "remove": ["sit 35"]} for each in rosters]
    path = saved(tmp_path, {"rules": {"ruleset": "easa"}, "changes": changes})
    assert rosters_in(path, PlanFlags().reader({}, None)) == rosters


def test_diff_shows_which_rosters_of_a_request_a_new_rule_breaks():
    result = run("diff", "easa", FAULTS / "acme.yaml", "--on", FAULTS / "old-violation.json")
    assert (result.exit_code, "A: legal -> ILLEGAL" in result.stdout) == (0, True), result.output
    assert "nothing reads the request's 'pairing', 'contact'" in result.stderr
    for name in ("no-readings", "remaining-hours"):
        assert "of 1 roster" in run("diff", "easa", FAULTS / "acme.yaml", "--on", FAULTS / f"{name}.json").stdout


def test_a_request_is_judged_by_its_own_rules_unless_others_are_named(tmp_path):
    path = saved(
        tmp_path, MessageToDict(check_request(round_trip(35), ruleset="madrid", overrides={"min_sit": "0:31"}))
    )
    own = json.loads(run("check", path, "--json").stdout)
    assert (own["ruleset"], any("0:31" in each for each in own["results"][0]["assumptions"])) == ("madrid", True)
    assert "the request sets min_sit, but" in run("check", path, "--rules", AIRLINES).stderr
    assert "0:35" in run("eval", "sit.length", path, "--rules", AIRLINES).stdout


def test_a_mistake_names_the_file_and_the_field(tmp_path):
    (record := as_record(PLAIN))["pairings"][0]["legs"][1]["deadhed"] = True
    result = run("check", saved(tmp_path, record), "--rules", "easa")
    assert result.exit_code == 2
    assert "asked.json: roster.pairings[0].legs[1]: a Leg has no 'deadhed'; did you mean" in result.stderr
