"""A repaired day, and all that is said of it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

from legality import Choice, Leg, Roster, UndecidedCrew, write_rosters
from legality.arguments import forgiving
from legality.display import as_html
from legality.errors import Code
from legality.files import FilePath

VERSION = 1


@dataclass(frozen=True, slots=True, kw_only=True)
class Reassignment:
    """What changes for one person.

    Attributes:
        crew: Their id.
        call_by: The latest that they can be told, with the notice, of their first change.
        urgent: Whether that is within four hours, so that they must be called now.
        loses: The legs that they no longer have in that role. Cancelled legs are not among them.
        gains: The legs that are new to them, or that they now ride and were to operate, or the reverse.
        called_out: The ids of their standby and reserve that are cut short or taken off.
    """

    crew: str
    call_by: datetime
    urgent: bool
    loses: tuple[Leg, ...]
    gains: tuple[Leg, ...]
    called_out: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class OpenSeat:
    """A seat that was held on a leg which still flies, and that nobody holds now.

    Attributes:
        leg: That leg, at its expected times.
        rank: The seat's rank, or "" if the rosters have none.
        category: Its crew category.
        reason: Why nobody takes it.
    """

    leg: Leg
    rank: str
    category: str
    reason: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Unresolved:
    """Someone who is still illegal, misconnected or stranded.

    Attributes:
        crew: Their id.
        reason: What is wrong, and why it was not mended.
        past: Whether all of it has happened already, so that what they are still to fly is legal.
    """

    crew: str
    reason: str
    past: bool


@dataclass(frozen=True, kw_only=True, repr=False)
class Repair:
    """One way to repair the day.

    Attributes:
        aims: What it is the best found for, such as "least objective" or "fewest people changed".
        rosters: One for each person, in the order given, at the expected times.
        cost: The ruleset's cost of all the rosters.
        penalties: The amounts for `uncovered` seats, `changes` of people and `new_legs`.
        reassignments: Each person whose work changes, the most urgent first.
        open_seats: The seats that nobody holds, soonest first.
        unresolved: Those for whom no legal roster was found.
        undecided: Those whom a missing fact could make illegal.
    """

    aims: tuple[str, ...]
    rosters: tuple[Roster, ...]
    cost: float
    penalties: Mapping[str, float]
    reassignments: tuple[Reassignment, ...]
    open_seats: tuple[OpenSeat, ...]
    unresolved: tuple[Unresolved, ...]
    undecided: tuple[UndecidedCrew, ...]

    @property
    def objective(self) -> float:
        """The cost plus the penalties."""
        return self.cost + sum(self.penalties.values())

    def __repr__(self) -> str:
        counts = f"{len(self.reassignments)} people changed, {len(self.open_seats)} seats open"
        return f"<Repair: {self.aims[0]}, {counts}, objective {self.objective:,.2f}>"


@dataclass(frozen=True, kw_only=True, repr=False)
class Recovery:
    """What `recover` found.

    Attributes:
        options: The repairs, by rising objective. There may be fewer than were asked for.
        before: The rosters as the updates left them.
        broken: The ids of those who could not fly them.
        now: From when legs could move.
        until: Until when they could. This is sooner than was asked where the trouble ends days before.
        optimal: Whether it is proven that no repair has a lower objective than the first.
        stopped: Words that say so if the search was cut short, and else "".
        rules: The rules that the repairs were made under.
    """

    options: tuple[Repair, ...]
    before: tuple[Roster, ...]
    broken: tuple[str, ...]
    now: datetime
    until: datetime
    optimal: bool
    stopped: str
    rules: Choice

    @property
    def best(self) -> Repair:
        """The first of the options."""
        return self.options[0]

    @forgiving
    def write(self, path: FilePath, option: int = 1) -> None:
        """Write a roster file, atomically, with the repair's changes and the rules beside the rosters.

        Args:
            path: The file to replace.
            option: Which repair, counted from 1.
        """
        if not 1 <= option <= len(self.options):
            raise Code.BAD_VALUE.error(f"there is no option {option}", f"give 1 to {len(self.options)}")
        repair = self.options[option - 1]
        record = {"schema": VERSION, "now": self.now, "until": self.until, "aims": repair.aims}
        record |= {"objective": repair.objective, "cost": repair.cost, "penalties": repair.penalties}
        record |= {"optimal": self.optimal and option == 1, "stopped": self.stopped, "broken": self.broken}
        record |= {name: getattr(repair, name) for name in ("reassignments", "open_seats", "unresolved", "undecided")}
        write_rosters(path, repair.rosters, {**self.rules.as_record(path), "recovery": _plain(record)})

    def __repr__(self) -> str:
        return (
            f"<Recovery: {len(self.broken)} broken, {len(self.options)} options, objective {self.best.objective:,.2f}>"
        )

    def _repr_html_(self) -> str:
        rows = (
            {
                "aims": ", ".join(it.aims),
                "changed": len(it.reassignments),
                "open": len(it.open_seats),
                "objective": it.objective,
            }
            for it in self.options
        )
        return as_html(repr(self)[1:-1], rows, len(self.options))


def _plain(value: Any) -> Any:
    """As JSON has it. A leg is its id and role."""
    match value:
        case datetime():
            return f"{value:%Y-%m-%dT%H:%MZ}"
        case Leg():
            return {"id": value.id, "deadhead": value.deadhead}
        case Mapping():
            return {name: _plain(each) for name, each in value.items()}
        case tuple() | list():
            return [*map(_plain, value)]
        case Reassignment() | OpenSeat() | Unresolved():
            return {name: _plain(getattr(value, name)) for name in value.__slots__}
    return asdict(value) if isinstance(value, UndecidedCrew) else value
