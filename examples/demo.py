"""The whole path: start a legality server, solve a week through it, roster it, check both, and repair a day."""

import shlex
import subprocess
import sys
from pathlib import Path

from examples.airline import BASES
from legality.service.launch import running_server

RULES, SCHEDULE, PLAN = "easa-short-haul", "examples/week.csv", "build/demo-plan.json"
ROSTERS, PAGE = "build/demo-rosters.json", "build/demo-rosters.html"
DAY, REPAIRED = "examples/day", "build/demo-repaired"


def run(program: str, *arguments: str) -> int:
    print(f"\n$ {shlex.join((program, *arguments))}", flush=True)
    return subprocess.run([Path(sys.executable).with_name(program), *arguments], check=False).returncode


def main() -> int:
    Path(PLAN).parent.mkdir(exist_ok=True)
    print(f"$ legality serve {RULES} --port 0", flush=True)
    with running_server(RULES) as server:
        print(f"listening on {server.address}")
        rules = "--rules", RULES, "--server", server.address
        solving = "--base", ",".join(BASES), "--out", PLAN, "--time-limit", "15", "--progress"
        status = run("solver", "solve", SCHEDULE, *rules, *solving) or run("legality", "check", PLAN, *rules)
        people = "--rosters", "examples/rosters/pilots.csv", "--wishes", "examples/rosters/wishes.csv"
        rostering = "--need", "captain=1,first_officer=1", "--award", "fair", "--time-limit", "10"
        status = status or run("solver", "roster", PLAN, *rules, *people, *rostering, "--out", ROSTERS, "--out", PAGE)
        status = status or run("legality", "check", ROSTERS, *rules)
        day = "--schedule", f"{DAY}/schedule.csv", "--updates", f"{DAY}/updates.csv", "--now", "2027-01-11T06:00Z"
        repairing = "--options", "3", "--out", f"{REPAIRED}.html"
        status = status or run("solver", "recover", f"{DAY}/rosters.csv", *rules, *day, *repairing)
    print("\nThe server has stopped.")
    return status


if __name__ == "__main__":
    sys.exit(main())
