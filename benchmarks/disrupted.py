"""A real day of delays and cancellations, as published rosters, a schedule and updates.

The cases are the files in `recovery` under DUTYLINE_DATA. `recovery.yaml` has their rules.
"""

import csv
import gzip
import json
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

from benchmarks.flags import parser_for
from legality import Leg, Pairing, Roster, Schedule, Update, write_rosters
from legality.files import write_rows, write_schedule
from legality.model.times import format_instant

RULES = Path(__file__).with_name("recovery.yaml")
CASES = ("frontier-0121", "alaska-0105", "jetblue-0114", "jetblue-0111")
_DAY, _HOUR = timedelta(days=1), timedelta(hours=1)
_instant = datetime.fromisoformat


@dataclass(frozen=True)
class DisruptedDay:
    """At `now`, the delays and cancellations of the next 24 hours are known."""

    now: datetime
    schedule: Schedule
    rosters: list[Roster]
    updates: list[Update]

    def write(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        write_schedule(folder / "schedule.csv", self.schedule)
        write_rosters(folder / "rosters.json", self.rosters)
        rows = (
            [each.id, each.status, *(format_instant(at) if at else "" for at in (each.departure, each.arrival))]
            for each in self.updates
        )
        write_rows(folder / "updates.csv", [["id", "status", "departure", "arrival"], *rows])

    def broken(self) -> set[str]:
        """The crews that cannot fly their lines, worked out with no engine."""
        news, found = {each.id: each for each in self.updates}, set()
        for roster in (each for each in self.rosters if each.pairings):
            legs = []
            for leg in roster.pairings[0].legs:
                if not (update := news.get(leg.id)):
                    legs.append(leg)
                elif update.departure and update.arrival:
                    legs.append(replace(leg, departure=update.departure, arrival=update.arrival))
            if legs and not _can_fly(roster.base, legs):
                found.add(roster.id)
        return found


def _can_fly(base: str, legs: list[Leg]) -> bool:
    duties = [[legs[0]]]
    for before, leg in pairwise(legs):
        if before.destination != leg.origin or leg.departure - before.arrival < timedelta(minutes=20):
            return False
        if leg.departure - before.arrival >= 9 * _HOUR:
            duties.append([])
        duties[-1].append(leg)
    return legs[0].origin == legs[-1].destination == base and all(
        len(duty) <= 6
        and duty[-1].arrival - duty[0].departure <= 13 * _HOUR
        and sum((leg.arrival - leg.departure for leg in duty if not leg.deadhead), timedelta()) <= 9 * _HOUR
        for duty in duties
    )


def _rows(path: Path) -> list[dict[str, str]]:
    with gzip.open(path, "rt", newline="") if path.suffix == ".gz" else path.open(newline="") as file:
        return list(csv.DictReader(file))


def load(case: Path, now: datetime | None = None) -> DisruptedDay:
    """With `now`, the same crews meet the delays of another 24 hours."""
    given = json.loads(case.read_text())
    middle = _instant(given["now"])
    now = now or middle
    every = {
        row["id"]: Leg(
            row["id"], row["origin"], row["destination"], _instant(row["departure"]), _instant(row["arrival"])
        )
        for row in _rows(case.parent / given["schedule"])
    }
    updates = []
    for row in _rows(case.parent / given["actual"]):
        if not now <= (leg := every[row["id"]]).departure < now + _DAY:
            continue
        if row["status"] == "cancelled":
            updates.append(Update(leg.id, "cancelled"))
            continue
        block = _instant(row["arrival"]) - _instant(row["departure"]) if row["arrival"] else leg.arrival - leg.departure
        leaves = max(_instant(row["departure"]), leg.departure)
        if (leaves, leaves + block) != (leg.departure, leg.arrival):
            updates.append(Update(leg.id, "expected", leaves, leaves + block))
    rosters = []
    for id, (base, line) in given["crews"].items():
        legs = [replace(every[word.lstrip("~")], deadhead=word[0] == "~") for word in line.split()]
        free, due = (legs[0].departure - 2 * _HOUR, legs[-1].arrival) if legs else (now + 2 * _HOUR, now + 2 * _DAY)
        facts = {"reserve": str(not legs).lower(), "free_from": format_instant(free), "due_home": format_instant(due)}
        pairings = [Pairing(f"T{id}", base, legs)] if legs else []
        rosters.append(Roster(id, base, pairings, start=middle - 5 * _DAY, end=middle + 7 * _DAY, attributes=facts))
    schedule = Schedule(leg for leg in every.values() if middle - 5 * _DAY <= leg.departure < middle + 6 * _DAY)
    return DisruptedDay(now, schedule, rosters, updates)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("case", type=Path, help="such as recovery/jetblue-0114.json")
    parser.add_argument("folder", type=Path, help="where to write schedule.csv, rosters.json and updates.csv")
    flags = parser.parse_args()
    (day := load(flags.case)).write(flags.folder)
    print(format_instant(day.now))


if __name__ == "__main__":
    main()
