import json

from tests.legality.formats.schedules.test_timetable import FAULTS


def test_a_plans_own_category_is_not_dropped_in_silence(run, tmp_path):
    plan = json.loads((FAULTS / "day-off-plan.json").read_text()) | {"category": "cabin", "operator": None}
    (file := tmp_path / "plan.json").write_text(json.dumps(plan))
    assert "add --category cabin" in run("check", file, "--rules", "easa").stderr
    assert run("check", file, "--rules", "easa", "--category", "cabin").stderr == ""


def test_a_report_replaces_no_table_of_another_kind(run, tmp_path):
    (mine := tmp_path / "mine.csv").write_text("crew,base,kind")
    found = run("check", FAULTS / "day-off.csv", "--rules", "easa", "--report", mine)
    assert (found.exit_code, mine.read_text()) == (2, "crew,base,kind")


def test_flags_for_a_schedule_are_named_when_there_is_none(run):
    found = run("check", FAULTS / "day-off.csv", "--rules", "easa", "--from", "2027-01-12")
    assert "nothing reads --from" in found.stderr
