"""Files as the first release read or wrote them. Later ones may add keys and columns, and must keep these."""

import csv
import json
import shutil
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from threading import Event

import pytest
from typer.testing import CliRunner

import legality
import solver
from legality.cli.main import app as legality_app
from legality.report import Report, staffing_in
from legality.service.server.running.tokens import Tokens
from solver.cli.main import app as solver_app
from tests.legality.trips import at


@pytest.fixture(autouse=True)
def among_samples(monkeypatch):
    monkeypatch.chdir(Path(__file__).with_name("samples"))


def run(app, *words):
    return CliRunner().invoke(app, [*map(str, words)], catch_exceptions=False)


def holds(new, old):
    if isinstance(old, dict):
        return all(key in new and (key == "revision" or holds(new[key], value)) for key, value in old.items())
    return len(new) == len(old) and all(map(holds, new, old)) if isinstance(old, list) else new == old


@pytest.mark.parametrize("name", ["schedule.csv", "schedule.ssim"])
def test_a_schedule_gives_the_stored_standard_csv(name, tmp_path):
    run(solver_app, "inspect", name, "--out", tmp_path / "clean.csv")
    assert [row[:8] for row in csv.reader((tmp_path / "clean.csv").read_text().splitlines())] == [
        *csv.reader(Path("schedule.csv").read_text().splitlines())
    ]


def test_a_plan_under_a_ruleset_gives_the_stored_verdicts():
    verdicts = run(legality_app, "check", "plan.json", "--rules", "ruleset.yaml", "--json").stdout
    assert holds(json.loads(verdicts), json.loads(Path("verdicts.json").read_text()))


def test_a_plan_gives_the_stored_export(tmp_path):
    run(solver_app, "report", "plan.json", "--out", tmp_path / "export.csv")
    new, old = ([*csv.DictReader((folder / "export.csv").read_text().splitlines())] for folder in (tmp_path, Path()))
    assert holds(new, old)


@pytest.mark.parametrize("name", ["rosters.json", "rosters.csv"])
def test_rosters(name):
    (roster,) = legality.read_rosters(name)
    assert [(leg.id, leg.deadhead) for leg in roster.pairings[0].legs] == [("A", False), ("B", True)]
    assert [(each.kind, each.start, each.end) for each in roster.activities] == [
        ("off", at("11 23:00"), at("13 23:00"))
    ]
    assert roster.history.totals[0].duty == timedelta(hours=38)


def test_a_timetable_and_rosters_by_date():
    with pytest.warns(UserWarning, match="left out 14 legs"):
        legs = legality.read_schedule("timetable.csv")
    assert (len(legs), legs[0].id, legs[0].arrival) == (12, "XD6-20270111-JFK", at("12 05:55"))
    (roster,) = legality.read_rosters("rosters-by-date.csv")
    assert (roster.legs[0].report, roster.legs[1].release) == (at("13 20:00"), at("14 03:15"))
    assert (roster.base, roster.activities[0].start) == ("JFK+LGA+EWR", at("15 05:00"))


def test_a_saved_request_and_its_line_of_a_log_with_ids():
    assert "1 of 1 decisions reproduced" in run(legality_app, "replay", "decisions-with-ids.jsonl").stdout
    for name in ("request.json", "decisions-with-ids.jsonl"):
        assert "0:10" in run(legality_app, "eval", "sit.length", name, "--rules", "madrid").stdout


def test_test_cases_and_a_decision_log():
    assert "1 of 1 case passed" in run(legality_app, "test", "ruleset.yaml").stdout
    replayed = run(legality_app, "replay", "decisions.jsonl", "--rules", "ruleset.yaml")
    assert "1 of 1 decisions reproduced" in replayed.stdout


@pytest.mark.filterwarnings("ignore:.*the rules have changed")
def test_a_checkpoint_gives_its_pairings_back(tmp_path):
    engine = legality.Engine("ruleset.yaml", overrides={"min_sit": "0:30"})
    saved, stop = shutil.copy("checkpoint.json", tmp_path), Event()
    stop.set()
    plan = solver.solve(legality.read_schedule("schedule.csv"), engine, ["MAD"], checkpoint=saved, stop=stop)
    assert [[leg.flight for leg in pairing.legs] for pairing in plan.pairings] == [["XD1", "XD2"]]


def test_the_small_files():
    assert legality.read_airports("airports.csv") == {"XYZ": "Europe/Madrid -3.56"}
    assert legality.read_airports("airports-latitude.csv") == {"XYZ": "Europe/Madrid -3.56 40.47"}
    assert Tokens(Path("tokens.yaml")).summary() == {"callers": 1}
    assert solver.read_crews("crews.csv") == {("MAD", date(2027, 1, 11)): 3}
    assert solver.read_credit_hours("credit.csv") == {"MAD": 90.5}
    assert solver.read_preferences("preferences.csv") == {("C1", "P1"): 1}
    assert json.loads(run(solver_app, "select", "columns.csv", "--json").stdout)["objective"] == 85
    assert [(part.name, len(part.legs)) for part in solver.read_run("run.yaml").parts] == [
        ("320-flight", 3),
        ("320-cabin", 3),
    ]


@pytest.mark.filterwarnings("error")
def test_a_plan_made_under_a_derogation():
    assert legality.read_pairings("plan-derogated.json") == legality.read_pairings("plan.json")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["rosters-absences.json", "rosters-absences.csv"])
def test_absences_declared_kinds_and_the_history_of_any_total(name):
    (roster,) = legality.read_rosters(name)
    assert [(each.kind, each.start, each.end) for each in roster.activities] == [
        ("leave", at("10 23:00"), at("12 23:00")),
        ("sick", at("12 23:00"), at("13 23:00")),
        ("union_work", at("14 08:00"), at("14 16:00")),
    ]
    assert roster.history.totals[0].others == {"standbys": "2", "night_hours": "8:30"}


def test_a_published_roster():
    (roster,) = legality.read_rosters("rosters-absences.json")
    assert [(each.kind, each.start) for each in roster.published.activities] == [("off", at("13 23:00"))]


def test_a_plan_with_its_rules_and_its_workbook(tmp_path):
    assert "--set max_legs=5" in run(legality_app, "check", "plan-rules.json").stderr
    compared = json.loads(run(solver_app, "compare", "plan-rules.json", "export-plan.xlsx", "--json").stdout)
    stored = json.loads(Path("comparison.json").read_text())
    assert holds(compared, {key: value for key, value in stored.items() if key not in ("rules", "notes")})
    assert compared.keys() >= stored.keys()
    flags = "--rules", "ruleset-crewing.yaml", "--schedule", "schedule.csv", "--coverage", "--json"
    found = json.loads(run(legality_app, "check", "plan.json", *flags).stdout)["coverage"]
    assert holds(found, json.loads(Path("coverage.json").read_text()))


def test_prices():
    flags = "--rules", "ruleset-crewing.yaml", "--base", "MAD", "--vary", "min_sit=3:00", "--json"
    # Each solve ends at its proof. Without a limit, it gets only a few times what the first plan took.
    flags += "--time-limit", 60
    found = json.loads(run(solver_app, "prices", "schedule.csv", *flags).stdout)
    assert holds(found, json.loads(Path("prices.json").read_text()))


def test_a_crew_list_wishes_standby_and_a_checkpoint_give_the_stored_rosters(tmp_path):
    saved, out = shutil.copy("checkpoint-rosters.json", tmp_path), tmp_path / "r.json"
    files = "--rosters", "crew-list.csv", "--wishes", "wishes.csv", "--standby", "standby.csv", "--checkpoint", saved
    assert run(solver_app, "roster", "plan-rules.json", *files, "--out", out).exit_code == 0
    stored = json.loads(Path("rosters-staffed.json").read_text())
    # The sample charges both pilots' rates to each, and has 5 points against it. Each person now bears their own half.
    stored |= {name: (stored[name] - 5) / 2 + 5 for name in ("objective", "bound")}
    assert holds(json.loads(out.read_text()), {key: value for key, value in stored.items() if key != "rules"})
    assert run(solver_app, "report", "rosters-staffed.json", "--out", tmp_path / "r.html").exit_code == 0
    assert "would break one_novice" in (tmp_path / "r.html").read_text()


def test_rosters_with_a_leg_that_the_plan_leaves_uncovered():
    name = "rosters-open-legs.json"
    (row,) = Report(legality.read_rosters(name), staffing=staffing_in(name)).crew_list
    assert (row["flight"], row["departure"], row["fleet"], row["role"]) == ("XD1", at("11 08:00"), "A321", "empty")


def test_rosters_of_two_operators_with_advice_to_hire():
    assert [each.attributes["operator"] for each in legality.read_rosters("rosters-operators.json")] == ["a", "b"]
    (short,) = staffing_in("rosters-operators.json").shortages
    assert (short.qualifications, short.operator) == (("q_e190",), "b")


@pytest.mark.parametrize("name", ["rosters-planned.json", "rosters-planned.csv"])
def test_rosters_with_planned_times_and_notices(name):
    (roster,) = legality.read_rosters(name)
    (leg,), (standby,) = roster.legs, roster.activities
    planned = leg.planned_report, leg.planned_departure, leg.planned_arrival
    assert planned == (at("11 06:00"), at("11 07:00"), at("11 08:15"))
    assert leg.notices == (legality.Notice("delay", at("11 04:30"), at("11 08:00")),)
    assert standby.notices == (legality.Notice("call", at("11 04:00")),)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["export-rosters.csv", "export-rosters.xlsx"])
def test_an_export_of_rosters(name, tmp_path):
    rosters = [legality.read_rosters(f"rosters{each}.json")[0] for each in ("", "-absences", "-planned")]
    rosters = [
        replace(each, id=id, published=each.published and replace(each.published, id=id))
        for id, each in zip(("C1", "C2", "C3"), rosters, strict=True)
    ]
    assert legality.read_rosters(name) == rosters
    Report(rosters).write(tmp_path / "new.csv")
    new, old = (
        [*csv.DictReader(it.read_text().splitlines())] for it in (tmp_path / "new.csv", Path("export-rosters.csv"))
    )
    assert holds(new, old)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("system", ["aims", "crewconnex", "raido"])
def test_an_export_of_a_crew_system(system):
    (roster,) = legality.read_rosters(f"rosters-{system}.csv", crew="1001", base="MAD")
    out, back = roster.legs
    assert (out.report, back.departure, back.release) == (at("13 19:00"), at("13 23:10"), at("14 00:55"))
    assert [(each.kind, each.start, each.end) for each in roster.activities] == [
        ("off", at("14 23:00"), at("15 23:00"))
    ]


@pytest.mark.filterwarnings("error")
def test_a_crew_offices_lists():
    (one, other), (away, _) = map(legality.read_crew_list, ("crew-grid.csv", "crew-leave-columns.csv"))
    for leave in (one.activities[1], *away.activities):
        assert (leave.kind, leave.start, leave.end) == ("leave", at("12 23:00"), at("14 23:00"))
    assert (other.id, other.attributes["start_date"], other.activities[0].end) == ("0072", "2027-01-12", at("12 13:00"))
    assert solver.read_wishes("wishes-office.csv") == [
        solver.Wish("71", "off", "", date(2027, 1, 13), date(2027, 1, 14), 1500),
        solver.Wish("72", "report", "0800-1200", points=2.5),
    ]
    assert solver.read_standby("standby-by-date.csv")[1] == solver.Standby(
        "EARLY-20270114", "MAD", at("14 21:00"), at("15 05:00"), kind="airport_standby", rank="F/O"
    )


def test_updates_give_the_stored_alerts_and_rosters_that_check_reads(tmp_path):
    words = "track", "tracked.json", "--updates", "updates.csv", "--now", "2027-01-11T10:00Z", "--rules", "tracked.yaml"
    result = run(legality_app, *words, "--json", "--out", tmp_path / "out.json")
    first, stored = (json.loads(Path(name).read_text()) for name in ("alerts.json", "alerts-warnings.json"))
    for alert in (*first["alerts"], *stored["alerts"]):
        del alert["message"]
    found = json.loads(result.stdout)
    assert result.exit_code == 1 and holds(found, stored)
    # The first file has no stranding for a flight that is missed.
    found["alerts"] = [each for each in found["alerts"] if each["key"] != "stranded/Cy/H2@2027-01-11T11:00Z/missed"]
    assert holds(found, first)
    assert run(legality_app, "check", tmp_path / "out.json").exit_code == 1


@pytest.mark.filterwarnings("error")
def test_repaired_rosters_are_legal_with_no_alert_at_the_cost_that_their_record_gives():
    day = Path(__file__).parents[1] / "examples" / "day"
    checked = run(legality_app, "check", "rosters-recovered.json", "--json")
    cost = json.loads(Path("rosters-recovered.json").read_text())["recovery"]["cost"]
    assert checked.exit_code == 0 and "'recovery'" not in checked.stderr
    assert sum(each["cost"] for each in json.loads(checked.stdout)["results"]) == pytest.approx(cost)
    news = "--updates", day / "updates.csv", "--schedule", day / "schedule.csv", "--now", "2027-01-11T06:00Z"
    assert run(legality_app, "track", "rosters-recovered.json", *news).exit_code == 0


@pytest.mark.slow
def test_a_disrupted_day_gives_the_stored_record(tmp_path):
    day = Path(__file__).parents[1] / "examples" / "day"
    news = "--updates", day / "updates.csv", "--schedule", day / "schedule.csv", "--now", "2027-01-11T06:00Z"
    flags = "--rules", "easa-short-haul", "--out", tmp_path / "new.json", "--json"
    found = json.loads(run(solver_app, "recover", day / "rosters.csv", *news, *flags).stdout)
    written = json.loads((tmp_path / "new.json").read_text())["recovery"]
    first, stored = (json.loads(Path(name).read_text()) for name in ("recovery.json", "recovery-calls.json"))
    # The first file lets Hugo wait past the call that his roster in rosters-recovered.json states.
    changes = first["options"][0]["reassignments"]
    next(each for each in changes if each["crew"] == "Hugo")["call_by"] = "2027-01-11T06:00Z"
    changes.sort(key=lambda each: (each["call_by"], each["crew"]))
    for each in (first, stored):
        (record,) = each["options"]
        del record["file"], record["open_seats"][0]["reason"], record["undecided"]
        assert holds(found, each) and holds(written, record)


def test_a_ruleset_with_lists_seasons_limits_and_a_plugin_that_it_requires():
    engine, (roster,) = legality.Engine("ruleset-lists.yaml"), legality.read_rosters("rosters.json")
    (verdict,) = engine.check(replace(roster, attributes={"barred": "OPO, LIS"}))
    assert "not_barred" in [each.rule for each in verdict.violations]
    (found,) = json.loads(
        run(legality_app, "eval", "most_sectors + 0 * duty.legs", "plan-limits.json", "--json").stdout
    )["results"]
    assert found["values"][0]["value"] == 4
    with pytest.raises(legality.DutylineError, match="high_airports"):
        legality.Engine("ruleset-lists.yaml", operator="high").check(roster)
    stored = json.loads(Path("verdicts-undecided.json").read_text())
    del stored["engine_version"], stored["results"][0]["engine_version"], stored["results"][0]["assumptions"]
    assert holds(
        json.loads(run(legality_app, "check", "plan.json", "--rules", "ruleset-lists.yaml", "--json").stdout), stored
    )


def test_a_plan_with_limits(tmp_path):
    assert run(solver_app, "report", "plan-limits.json", "--out", tmp_path / "plan.html").exit_code == 0
    assert "few_trips: 1, against at most 0: exceeded" in (tmp_path / "plan.html").read_text()


@pytest.mark.parametrize("name", ["plan-unchecked.json", "rosters-unchecked.json"])
def test_a_result_without_its_last_check_can_be_checked(name):
    result = run(legality_app, "check", name)
    assert result.exit_code == 0 and "'checked'" not in result.stderr


def test_a_pay_statement_and_the_values_of_an_expression(tmp_path):
    run(legality_app, "pay", "rosters-planned.json", "--rules", "easa-short-haul", "--out", tmp_path / "pay.csv")
    new, old = ([*csv.DictReader((folder / "pay.csv").read_text().splitlines())] for folder in (tmp_path, Path()))
    assert holds(new, old)
    values = run(legality_app, "eval", "duty.block", "plan.json", "--rules", "ruleset.yaml", "--json").stdout
    assert holds(json.loads(values), json.loads(Path("values.json").read_text()))
