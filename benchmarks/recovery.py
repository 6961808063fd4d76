"""Repairing disrupted days through the server.

`days` are four real days under `recovery.yaml`. `frontier` is Frontier's month with two ranks under `far117-domestic`,
and its real delays of 21 January. `agreement` is a generated storm under the example agreement.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from benchmarks import disrupted, rostering
from benchmarks.agreement import AGREEMENT
from benchmarks.flags import add_names, parser_for
from benchmarks.runs import data_folder, peak_kilobytes
from legality import Leg, Update, read_rosters, read_schedule
from legality.files import write_rows
from legality.model.times import format_instant
from legality.service.launch import running_server

_CASES, _MINUTE = ("days", "frontier", "agreement"), timedelta(minutes=1)
# What a column generation with these rules written into it reached. For the last day, it is a lower bound.
_KNOWN = {"frontier-0121": 18_744, "alaska-0105": 59_046, "jetblue-0114": 72_464, "jetblue-0111": 67_276}
_PENALTIES = "--notice", "0:00", "--change-penalty", 500, "--leg-penalty", 50


def recovered(folder: Path, schedule: Path, rules: str, now: datetime, *flags: object) -> dict[str, Any]:
    """Run the command on the folder's rosters and updates, track what it wrote, and print the figures."""
    programs, out = Path(sys.executable).parent, folder / "recovered.json"
    day = ["--schedule", schedule, "--updates", folder / "updates.csv", "--now", format_instant(now)]
    with running_server(rules) as server:
        command = [programs / "solver", "recover", folder / "rosters.json", *day, "--rules", Path(rules).stem, *flags]
        command += "--out", out, "--force", "--server", server.address
        began = time.monotonic()
        with subprocess.Popen([*map(str, command)], stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        seconds, megabytes = time.monotonic() - began, (usage.ru_maxrss + peak_kilobytes(server.pid)) / 1024
    if os.waitstatus_to_exitcode(status) > 1:
        raise SystemExit("solver recover failed")
    tracking = [programs / "legality", "track", out, *day, "--rules", rules, "--json"]
    alerts = json.loads(subprocess.run([*map(str, tracking)], capture_output=True, check=False).stdout)["alerts"]
    found: dict[str, Any] = json.loads(out.read_text())["recovery"]
    still = {each["crew"] for each in alerts if each["kind"] not in ("open", "close") and not each["past"]}
    print(
        f"{len(found['broken'])} broken, {len(found['reassignments'])} changed, {len(found['open_seats'])} seats open, "
        f"objective {found['objective']:,.0f}; {len(still)} still broken, "
        f"{len(still - {each['crew'] for each in found['unresolved']})} of them not named; "
        f"{seconds:.1f} s, {megabytes:.0f} MB",
        flush=True,
    )
    return found


def days(folder: Path, data: Path, names: Sequence[str], seconds: float | None, referee: Path | None) -> None:
    for name in names:
        (day := disrupted.load(case := data / "recovery" / f"{name}.json")).write(folder)
        for limit in [seconds] if seconds else [120] if name == "jetblue-0111" else [10, 60]:
            print(f"{name}, {limit:g} s: ", end="")
            flags = *_PENALTIES, "--time-limit", limit
            found = recovered(folder, folder / "schedule.csv", str(disrupted.RULES), day.now, *flags)
            print(f"  {found['objective'] / _KNOWN[name] - 1:+.2%} against {_KNOWN[name]:,}")
            if referee:
                command = [sys.executable, str(referee), "judge", str(case), str(folder / "recovered.json")]
                said = json.loads(subprocess.run(command, capture_output=True, check=False).stdout.splitlines()[-1])
                print(f"  referee: {said['faults']} faults, objective {said['objective']:,}")


def storm(legs: Sequence[Leg], now: datetime, airport: str, rng: random.Random) -> Iterator[Update]:
    """For eight hours, flights from one airport are late or cancelled. Each aircraft carries its delay on."""
    ready: dict[str, datetime] = {}
    for leg in sorted(legs, key=lambda leg: leg.departure):
        if not now <= leg.departure < now + timedelta(days=1):
            continue
        is_hit = leg.origin == airport and leg.departure < now + timedelta(hours=8)
        if is_hit and rng.random() < 0.1:
            yield Update(leg.id, "cancelled")
            continue
        leaves = max(leg.departure + is_hit * rng.randrange(20, 200) * _MINUTE, ready.get(leg.tail, now))
        ready[leg.tail] = (lands := leg.arrival + (leaves - leg.departure)) + 30 * _MINUTE
        if leaves > leg.departure:
            yield Update(leg.id, "expected", leaves, lands)


def write_updates(path: Path, updates: Sequence[Update], sick: Sequence[str], now: datetime) -> None:
    rows = [
        [each.id, each.status, *(format_instant(at) if at else "" for at in (each.departure, each.arrival))]
        for each in updates
    ]
    spell = "sick", format_instant(now), format_instant(now + timedelta(days=2))
    rows += (["", "", "", "", crew, *spell] for crew in sick)
    write_rows(path, [["id", "status", "departure", "arrival", "crew", "kind", "start", "end"], *rows])


def frontier(folder: Path, data: Path, seconds: float | None) -> None:
    if not (folder / "rosters.json").exists():
        rostering.frontier(folder, data, 30)
    day = disrupted.load(data / "recovery" / "frontier-0121.json")
    write_updates(folder / "updates.csv", day.updates, [], day.now)
    print("Frontier's 21 January: ", end="")
    recovered(folder, data / "bts" / "bts-F9-2008-01.csv", "far117-domestic", day.now, "--time-limit", seconds or 60)


def agreement(folder: Path, seconds: float | None, seed: int) -> None:
    if not (folder / "rosters.json").exists():
        rostering.generated(folder, 4800, 300, str(AGREEMENT), str(AGREEMENT), 120)
    rng = random.Random(seed)
    now = datetime(2027, 3, rng.randrange(8, 24), 4, tzinfo=UTC)
    people = [each.id for each in read_rosters(folder / "rosters.json")]
    updates = [*storm(read_schedule(folder / "march.csv"), now, "MAD", rng)]
    write_updates(folder / "updates.csv", updates, rng.sample(people, 3), now)
    print(f"A generated storm on {now:%d %B}: ", end="")
    recovered(folder, folder / "march.csv", str(AGREEMENT), now, "--time-limit", seconds or 60)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = parser_for(__doc__)
    add_names(parser, "cases", _CASES, ["days"])
    parser.add_argument("--days", nargs="*", choices=disrupted.CASES, default=disrupted.CASES)
    parser.add_argument("--referee", type=Path, help="The outside script that judges the four days.")
    parser.add_argument("--seconds", type=float, help="Instead of each case's own time limits.")
    parser.add_argument("--seed", type=int, default=1, help="Of the generated storm.")
    parser.add_argument("--keep", type=Path, help="Leave the files here, and use its rosters again.")
    given = parser.parse_args(arguments)
    with tempfile.TemporaryDirectory() as scratch:
        for case in given.cases:
            (folder := (given.keep or Path(scratch)) / case).mkdir(parents=True, exist_ok=True)
            if case == "agreement":
                agreement(folder, given.seconds, given.seed)
            elif (data := data_folder()) and case == "frontier":
                frontier(folder, data, given.seconds)
            elif data:
                days(folder, data, given.days, given.seconds, given.referee)


if __name__ == "__main__":
    main()
