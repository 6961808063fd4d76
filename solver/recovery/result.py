"""A repaired day, and all that is said of it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from typing import Any

from legality import Choice, Leg, Roster, UndecidedCrew, write_rosters
from legality.arguments import forgiving
from legality.display import as_html
from legality.errors import Code
from legality.files import FilePath
from legality.report import Staffing, notes_of, without_legs
from legality.report.recovery_page import Call, Option, flight_in_words, time_in_words, write_recovery_page
from legality.stream import Judge

VERSION = 1
_OF_A_LEG = ("id", "flight", "origin", "destination", "departure", "arrival", "deadhead")


@dataclass(frozen=True, slots=True, kw_only=True)
class Reassignment:
    """What changes for one person.

    Attributes:
        crew: Their id.
        call_by: The latest that they can be told, with the notice, of their first change. It is no later than a call
            that their new roster states, nor than the first instant at which that roster differs from the old.
        urgent: Whether that is within four hours, so that they must be called now.
        loses: The legs that they no longer have in that role. Cancelled legs are not among them.
        gains: The legs that are new to them, or that they now ride and were to operate, or the reverse.
        called_out: The ids of the standby or reserve from which they are given work.
        taken_off: The ids of their other standby and reserve that are taken off or cut short.
        released: When the duty under way ends, if they are sent off it with no more flights. Their rest counts on that.
    """

    crew: str
    call_by: datetime
    urgent: bool
    loses: tuple[Leg, ...]
    gains: tuple[Leg, ...]
    called_out: tuple[str, ...] = ()
    taken_off: tuple[str, ...] = ()
    released: datetime | None = None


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
        cancelled: The ids of the legs that are cancelled.
        now: From when legs could move.
        until: Until when they could. This is sooner than was asked where the trouble ends days before.
        optimal: Whether it is proven that no repair has a lower objective than the first.
        stopped: Words that say so if the search was cut short, and else "".
        rules: The rules that the repairs were made under.
    """

    options: tuple[Repair, ...]
    before: tuple[Roster, ...]
    broken: tuple[str, ...]
    cancelled: tuple[str, ...]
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
    def write(self, path: FilePath, option: int = 1, *, staffing: Staffing | None = None) -> None:
        """Write a roster file, atomically, with the repair's changes and the rules beside the rosters.

        Args:
            path: The file to replace.
            option: Which repair, counted from 1.
            staffing: That of the `Rostering` that the rosters came from. With it, empty seats are counted as before,
                and a period that was carried in is not paid again.
        """
        if not 1 <= option <= len(self.options):
            raise Code.BAD_VALUE.error(f"there is no option {option}", f"give 1 to {len(self.options)}")
        more = {"staffing": asdict(without_legs(staffing, {*self.cancelled}))} if staffing else {}
        more |= {**self.rules.as_record(path), "recovery": record_of(self, option)}
        write_rosters(path, self.options[option - 1].rosters, more)

    @forgiving
    def write_page(self, path: FilePath, engine: Judge, *, title: str = "the day") -> None:
        """Write one HTML page, with the options side by side and each changed person's line before and after.

        Args:
            path: The file to replace.
            engine: The one that made the repairs, for the notes of its rules.
            title: What the heading says the repairs are for.
        """
        notes = [f"Stopped {self.stopped}."] * bool(self.stopped) + notes_of(engine, self.before)
        footer = f"Under {self.rules.ruleset}, revision {self.rules.revision}. "
        footer += f"Legs that leave from {time_in_words(self.until)} on were not searched."
        footer += " It is proven that no repair has a lower objective than option 1." * self.optimal
        write_recovery_page(path, [_drawn(each, self.before) for each in self.options], self.now, title, notes, footer)

    def __repr__(self) -> str:
        return (
            f"<Recovery: {len(self.broken)} broken, {len(self.options)} options, objective {self.best.objective:,.2f}>"
        )

    def _repr_html_(self) -> str:
        rows = ({"Best found for": ", ".join(each.aims), **figures_of(each)} for each in self.options)
        return as_html(repr(self)[1:-1], rows, len(self.options))


def figures_of(repair: Repair) -> dict[str, str]:
    """What options are compared by, under the headings that show it."""
    changes = repair.reassignments
    counts = {
        "People changed": len(changes),
        "To call now": sum(each.urgent for each in changes),
        "Seats open": len(repair.open_seats),
        "New legs": sum(len(each.gains) for each in changes),
        "New deadheads": sum(leg.deadhead for each in changes for leg in each.gains),
        "Call-outs": sum(bool(each.called_out) for each in changes),
        "Unresolved": sum(not each.past for each in repair.unresolved),
    }
    amounts = {"Cost": f"{repair.cost:,.2f}", "Objective": f"{repair.objective:,.2f}"}
    return {name: f"{count:,}" for name, count in counts.items()} | amounts


def steps_of(change: Reassignment) -> Iterator[tuple[str, str]]:
    """What to tell the person, as verbs and their objects: what goes, and then what is new in order of time."""
    lost, gained = ({(leg.id, leg.departure) for leg in legs} for legs in (change.loses, change.gains))
    if change.released:
        yield "released", f"from duty at {time_in_words(change.released)}, to begin their rest"
    yield from (("called from", id) for id in change.called_out)
    yield from (("comes off", f"{id} (on call)") for id in change.taken_off)
    for leg in change.loses:
        if (leg.id, leg.departure) not in gained:
            yield "comes off", flight_in_words(leg) + " (a deadhead)" * leg.deadhead
    for leg in change.gains:
        was = f" (was to {'operate' if leg.deadhead else 'deadhead'})" * ((leg.id, leg.departure) in lost)
        yield "deadheads" if leg.deadhead else "operates", flight_in_words(leg) + was


def record_of(found: Recovery, option: int) -> dict[str, Any]:
    """One option, counted from 1, as a roster file holds it under `recovery`."""
    repair = found.options[option - 1]
    record = {"schema": VERSION, "now": found.now, "until": found.until, "option": option, "aims": repair.aims}
    record |= {"objective": repair.objective, "cost": repair.cost, "penalties": repair.penalties}
    record |= {"optimal": found.optimal and option == 1, "stopped": found.stopped, "broken": found.broken}
    record |= {name: getattr(repair, name) for name in ("reassignments", "open_seats", "unresolved", "undecided")}
    return {name: _plain(each) for name, each in record.items()}


def _drawn(repair: Repair, rosters: Iterable[Roster]) -> Option:
    before, after = ({each.id: each for each in own} for own in (rosters, repair.rosters))
    calls = [
        Call(before[it.crew], after[it.crew], it.call_by, it.urgent, it.loses, it.gains, [*steps_of(it)])
        for it in repair.reassignments
    ]
    seats = [(each.leg, each.rank, each.reason) for each in repair.open_seats]
    unresolved = [(each.crew, each.reason, each.past) for each in repair.unresolved]
    return Option(", ".join(repair.aims), figures_of(repair), calls, seats, unresolved, repair.undecided)


def _plain(value: Any) -> Any:
    """As JSON has it."""
    match value:
        case datetime():
            return f"{value.astimezone(UTC):%Y-%m-%dT%H:%MZ}"
        case Leg():
            return {name: _plain(getattr(value, name)) for name in _OF_A_LEG}
        case Mapping():
            return {name: _plain(each) for name, each in value.items()}
        case tuple() | list():
            return [*map(_plain, value)]
        case Reassignment() | OpenSeat() | Unresolved():
            return {name: _plain(getattr(value, name)) for name in value.__slots__}
    return asdict(value) if isinstance(value, UndecidedCrew) else value
