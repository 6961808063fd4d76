"""Monthly rosters through the server.

The GERAD months need the referee, which also draws their wishes. The others end with one pilot's sick week.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any

from benchmarks.agreement import AGREEMENT
from benchmarks.flags import add_names, parser_for
from benchmarks.runs import data_folder, peak_kilobytes, solve
from examples.airline import BASES, MONDAY, as_csv, generate
from legality import (
    Activity,
    History,
    Leg,
    Pairing,
    Roster,
    Schedule,
    Total,
    read_crew_list,
    read_pairings,
    write_rosters,
)
from legality.files import write_rows
from legality.service.launch import running_server

_EUROPEAN = Path(__file__).parent.parent / "examples" / "rosters" / "european.yaml"
_RANKS, _NEED = ("captain", "first_officer"), ("--need", "captain=1,first_officer=1")
_MARCH, _DAY, _HOUR = datetime(2027, 3, 1, tzinfo=UTC), timedelta(days=1), timedelta(hours=1)
_CASES = ("gerad", "frontier", "thousand", "agreement")


def rostered(plan: Path, rules: str, out: Path, *flags: object) -> dict[str, Any]:
    """Run the command, check what it wrote, and print the figures."""
    programs = Path(sys.executable).parent
    with running_server(rules) as server:
        command = [programs / "solver", "roster", plan, "--rules", Path(rules).stem, "--out", out, *flags]
        began = time.monotonic()
        with subprocess.Popen([*map(str, command), "--server", server.address], stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        seconds, megabytes = time.monotonic() - began, (usage.ru_maxrss + peak_kilobytes(server.pid)) / 1024
    if os.waitstatus_to_exitcode(status) > 1:
        raise SystemExit("solver roster failed")
    check = subprocess.run([programs / "legality", "check", out, "--rules", rules], capture_output=True, check=False)
    found: dict[str, Any] = json.loads(out.read_text())
    staffing = found["staffing"]
    filled, people = staffing["seats"] - len(staffing["empty_seats"]), staffing["standings"]
    print(
        f"{len(people):,} people, {filled:,} of {staffing['seats']:,} seats ({filled / staffing['seats']:.2%}), "
        f"{sum(each['points'] for each in people):,.0f} points, {len(found['changed'])} changed, "
        f"{'ILLEGAL' if check.returncode else 'legal'}, {seconds:.1f} s, {megabytes:.0f} MB",
        flush=True,
    )
    return found


def gerad(folder: Path, referee: Path, month: int, draw: int, seconds: float | None) -> None:
    subprocess.run([sys.executable, referee, "make", str(month), str(draw), folder], check=True)
    files = "--rosters", folder / "crews.csv", "--wishes", folder / "wishes.csv"
    print(f"GERAD {month}, draw {draw}: ", end="")
    limit = seconds or (30 if month <= 3 else 180)
    rostered(folder / "pairings.json", "gerad-rosters", folder / "rosters.json", *files, "--time-limit", limit)
    said = subprocess.run(
        [sys.executable, referee, "judge", folder, folder / "rosters.json"], capture_output=True, check=False
    )
    print(
        "  referee: {faults} faults, {uncovered_legs} legs uncovered, {points:,} points".format(
            **json.loads(said.stdout.splitlines()[-1])
        )
    )


def planned(folder: Path, schedule: Path, rules: str, bases: str) -> list[Pairing]:
    if not (path := folder / "plan.json").exists():
        path.write_text(json.dumps(solve(schedule, rules, bases, "--rounds", 0, "--time-limit", 100).plan))
    return read_pairings(path)


def block_hours(pairings: Sequence[Pairing]) -> Counter[str]:
    hours: Any = Counter()
    for each in pairings:
        hours[each.base] += sum((leg.arrival - leg.departure) / _HOUR for leg in each.legs if not leg.deadhead)
    return Counter(hours)


def wishes_of(rng: random.Random, crew: str, first: date, airports: Sequence[str]) -> Iterator[tuple[Any, ...]]:
    day = first + timedelta(days=rng.randrange(27))
    yield crew, "off", "", day, day + timedelta(days=rng.randrange(3)), 500
    yield crew, "layover", rng.choice(airports), "", "", rng.choice((100, -100))
    yield crew, *rng.choice((("report", "after 09:00"), ("release", "before 18:00"), ("length", "1-2"))), "", "", 50


def write_wishes(path: Path, ids: Sequence[str], first: date, pairings: Sequence[Pairing]) -> None:
    nights = (
        a
        for each in pairings
        for a, b in zip(each.legs, each.legs[1:], strict=False)
        if b.departure - a.arrival > 9 * _HOUR
    )
    rng, airports = random.Random(2), [code for code, _ in Counter(leg.destination for leg in nights).most_common(8)]
    rows = (row for id in ids for row in wishes_of(rng, id, first, airports))
    write_rows(path, [("crew", "wish", "value", "start", "end", "points"), *rows])


def frontier(folder: Path, data: Path, seconds: float | None) -> None:
    pairings = planned(folder, data / "bts" / "bts-F9-2008-01.csv", "far117-domestic", "DEN")
    rows = [
        (f"{rank[0].upper()}{n}", "DEN", rank)
        for rank in _RANKS
        for n in range(round(block_hours(pairings)["DEN"] / 65))
    ]
    write_rows(folder / "crews.csv", [("crew", "base", "rank"), *rows])
    write_wishes(folder / "wishes.csv", [row[0] for row in rows], date(2008, 1, 1), pairings)
    files = "--rosters", folder / "crews.csv", "--wishes", folder / "wishes.csv"
    print("Frontier: ", end="")
    rostered(
        folder / "plan.json", "far117-domestic", folder / "rosters.json", *files, *_NEED, "--time-limit", seconds or 300
    )
    sick_week(folder, "far117-domestic", read_crew_list(folder / "crews.csv"), datetime(2008, 1, 10, 7, tzinfo=UTC))


def sick_week(folder: Path, rules: str, crews: list[Roster], week: datetime) -> None:
    """The first pilot who has nothing else fixed falls sick, after the folder's rosters were published."""
    at = next(at for at, each in enumerate(crews) if not each.activities)
    crews[at] = replace(crews[at], activities=[Activity("SICK", "sick", week, week + 7 * _DAY)])
    write_rosters(folder / "sick.json", crews)
    print(f"  {crews[at].id} is sick for a week: ", end="")
    files = "--rosters", folder / "sick.json", "--wishes", folder / "wishes.csv", "--previous", folder / "rosters.json"
    rostered(folder / "plan.json", rules, folder / "repaired.json", *files, *_NEED, "--time-limit", 10)


def pilot(rng: random.Random, id: str, base: str, rank: str, least_leave: int = 4) -> Roster:
    """A quarter have leave and a fifth a day of training. All have February's hours, and a third its last flights."""
    start, activities, carried = _MARCH - _HOUR, [], []
    day = rng.randrange(2, 18)
    if rng.random() < 0.25:
        activities.append(
            Activity("LV", "leave", start + day * _DAY, start + (day + rng.randrange(least_leave, 10)) * _DAY)
        )
    if rng.random() < 0.2:
        begins = _MARCH + rng.choice((day - 1, day + 11)) * _DAY + 8 * _HOUR
        activities.append(Activity("SIM", "ground", begins, begins + 6 * _HOUR, airport=base))
    if rng.random() < 1 / 3:
        out, back = _MARCH - 9 * _HOUR, _MARCH + 8 * _HOUR
        legs = Leg(f"{id}a", base, "LIS", out, out + 2 * _HOUR), Leg(f"{id}b", "LIS", base, back, back + 2 * _HOUR)
        carried.append(Pairing(f"FEB-{id}", base, legs))
    until = start - _DAY
    weeks = [
        (until - (week + 1) * 7 * _DAY, until - week * 7 * _DAY, rng.randrange(8, 20) * _HOUR) for week in range(4)
    ]
    totals = [Total(begin, end, block=block, duty=1.75 * block) for begin, end, block in reversed(weeks)]
    history = History(totals=totals)
    return Roster(
        id,
        base,
        carried,
        activities,
        history=history,
        start=until if carried else start,
        end=start + 31 * _DAY - _HOUR,
        attributes={"rank": rank},
    )


def generated(folder: Path, size: int, pilots: int, pairing_rules: str, rules: str, seconds: float) -> None:
    """A month of so many legs."""
    shift = _MARCH - MONDAY
    legs = (replace(it, departure=it.departure + shift, arrival=it.arrival + shift) for it in generate(size, days=31))
    (folder / "march.csv").write_text(as_csv(Schedule(legs)))
    pairings, rng = planned(folder, folder / "march.csv", pairing_rules, ",".join(BASES)), random.Random(1)
    hours = block_hours(pairings)
    total = sum(hours.values())
    seats = [(base, rank) for base in hours for rank in _RANKS for _ in range(round(pilots / 2 * hours[base] / total))]
    # The agreement allows no shorter leave.
    least_leave = 7 if rules == str(AGREEMENT) else 4
    crews = [pilot(rng, f"C{number}", *seat, least_leave) for number, seat in enumerate(seats, 1)]
    write_rosters(folder / "crews.json", crews)
    write_wishes(folder / "wishes.csv", [each.id for each in crews], _MARCH.date(), pairings)
    usual = "--wishes", folder / "wishes.csv", *_NEED
    print(f"A generated month at {2 * total / len(crews):.0f} block hours each: ", end="")
    flags = "--rosters", folder / "crews.json", *usual, "--time-limit", seconds
    rostered(folder / "plan.json", rules, folder / "rosters.json", *flags)
    sick_week(folder, rules, crews, _MARCH + 9 * _DAY - _HOUR)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = parser_for(__doc__)
    add_names(parser, "cases", _CASES, ["frontier"])
    parser.add_argument("--referee", type=Path, help="The outside script that draws and judges the GERAD months.")
    parser.add_argument("--months", nargs="*", type=int, default=range(1, 8))
    parser.add_argument("--draws", nargs="*", type=int, default=[1])
    parser.add_argument("--seconds", type=float, help="Instead of each case's own time limit.")
    parser.add_argument("--keep", type=Path, help="Leave the files here, and use its plans again.")
    given = parser.parse_args(arguments)
    if "gerad" in given.cases and not given.referee:
        parser.error("gerad needs --referee, which draws its wishes")
    with tempfile.TemporaryDirectory() as scratch:
        for case in given.cases:
            (folder := (given.keep or Path(scratch)) / case).mkdir(parents=True, exist_ok=True)
            if case == "thousand":
                generated(folder, 15_500, 1000, "easa-short-haul", str(_EUROPEAN), given.seconds or 600)
            elif case == "agreement":
                generated(folder, 4800, 300, str(AGREEMENT), str(AGREEMENT), given.seconds or 120)
            elif case == "frontier" and (data := data_folder()):
                frontier(folder, data, given.seconds)
            for month, draw in ((m, d) for d in given.draws for m in given.months) if case == "gerad" else ():
                gerad(folder, given.referee, month, draw, given.seconds)


if __name__ == "__main__":
    main()
