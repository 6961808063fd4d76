import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import legality
import solver
from legality.service.launch import running_server

pytestmark = pytest.mark.slow

SCHEDULE = """id,origin,destination,departure,arrival,fleet
a,MAD,BCN,2027-01-11T07:00Z,2027-01-11T08:00Z,A319
b,BCN,MAD,2027-01-11T09:00Z,2027-01-11T10:00Z,A320
c,MAD,BCN,2027-01-11T06:00Z,2027-01-11T07:30Z,E190
d,MAD,BCN,2027-01-12T07:00Z,2027-01-12T08:00Z,A320
"""
RUN = {
    "schema": "1",
    "schedule": "s.csv",
    "dates": "{from: 2027-01-11, to: 2027-01-11}",
    "fleets": "{airbus: [A319, a320], ../regional: {fleets: E190, bases: [MAD]}}",
    "categories": "[flight, cabin]",
    "bases": "mad",
    "rules": "easa-short-haul",
    "set": "{min_sit: 0:35}",
    "method": "roundtrips",
}


@pytest.fixture
def write(cli):
    def write(**changes):
        Path("in").mkdir(exist_ok=True)
        Path("in/s.csv").write_text(SCHEDULE)
        Path("in/r.yaml").write_text("".join(f"{key}: {text}\n" for key, text in (RUN | changes).items() if text))
        return "in/r.yaml"

    return write


def routes(path):
    return [" ".join(leg.id + "*" * leg.deadhead for leg in each.legs) for each in legality.read_pairings(path)]


def test_each_fleet_and_category_is_solved_on_a_process_and_may_ride_the_others(cli, write):
    result = cli("run", write(), "--out", "plans", "--workers", 2)
    assert result.exit_code == 0, result.stderr
    found = {path.stem: routes(path) for path in Path("plans").iterdir()}
    assert found == {
        f"{name}-{category}": [route]
        for name, route in (("airbus", "a b"), ("_regional", "c b*"))
        for category in ("flight", "cabin")
    }
    plan = json.loads(Path("plans/airbus-cabin.json").read_text())
    assert (
        plan["revision"] == legality.Engine("easa-short-haul", category="cabin", overrides={"min_sit": "0:35"}).revision
    )
    assert (plan["method"], plan["uncovered"]) == ("roundtrips", [])


def test_a_run_goes_through_a_server(cli, write):
    with running_server("easa-short-haul") as server:
        result = cli("run", write(fleets="E190", categories=""), "--out", "plans", "--server", server.address)
    assert (result.exit_code, routes("plans/E190-flight.json")) == (0, ["c b*"])


def test_with_no_fleets_named_each_is_apart_and_any_executor_will_do(write):
    run = solver.read_run(write(fleets="", categories="", deadheads="own_fleet"))
    with ThreadPoolExecutor(2) as threads:
        plans = {
            part.fleet: [each.id for each in plan.uncovered] for part, plan in solver.solve_run(run, executor=threads)
        }
    assert plans == {"A319": ["a"], "A320": ["b"], "E190": ["c"]}


def test_solve_takes_a_fleet_and_compares_alternatives(cli, write, papers):
    write()
    assert cli("solve", "in/s.csv", "--rules", "gerad", "--base", "MAD", "--fleet", "e190", "--out", "p").exit_code == 0
    assert routes("p") == ["c b*"]
    flags = "--rules", "stockholm", "--base", "ARN", "--out", "p.json", "--alternatives", 2, "--method", "roundtrips"
    printed = cli("solve", papers / "stockholm.csv", *flags).stdout
    assert routes("p.json") != routes("p.2.json")
    assert "9 roundtrips found" in printed and "Legs regrouped" in printed


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"schema": "2"}, "r.yaml:1:9: this Dutyline reads schema 1"),
        ({"metod": "priced"}, "r.yaml:10:1: unknown key 'metod'; did you mean 'method'?"),
        ({"crews": "crew.csv"}, "no key 'crews'; plan the fleets together, with solver solve --crews"),
        ({"team_penalty": "200"}, "with solver solve --team-penalty"),
        ({"method": "roundtrip"}, "did you mean 'roundtrips'?"),
        ({"bases": ""}, "has no 'bases'"),
        ({"bases": "[MAD, XXX]"}, "r.yaml:6:8: no leg of the schedule touches the base XXX"),
        ({"fleets": "[B737]"}, "r.yaml:4:9: no leg has the fleet 'B737'; choose from A319, A320, E190"),
        ({"fleets": "{one: A320, two: [A319, A320]}"}, "crewed twice"),
        ({"dates": "{from: 11/01/2027}"}, "is not a date"),
        ({"dates": "{from: 2028-01-01}"}, "s.csv"),
        ({"seed": "1\nseed: 2"}, "stands twice"),
        ({"time_limit": "[1"}, "r.yaml:11:1"),
        ({"categories": "cabn"}, "cabin"),
    ],
)
def test_a_bad_run_file_exits_2_and_solves_nothing(cli, write, changes, words):
    result = cli("run", write(**changes), "--out", "plans")
    assert (result.exit_code, list(Path().glob("plans/*"))) == (2, [])
    assert words in result.stderr
