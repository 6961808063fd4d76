"""Judging candidates in bulk: what a search sends to an `Engine` or a `Client`, and what comes back.

A *move* is a leg as one crew flies it: twice the leg's index in the schedule, plus one for a deadhead. A candidate is
a sequence of moves. Instants are minutes from 1970 UTC, and arrays in an answer have a row for each sequence.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Future
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from datetime import date, datetime
from enum import IntEnum
from itertools import chain, pairwise
from operator import index
from typing import ClassVar, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from legality.arguments import forgiving
from legality.errors import Code, suggest
from legality.model.airports import airports_of
from legality.model.answers import (
    Availability,
    Change,
    Consequences,
    Headroom,
    JointConsequences,
    Lateness,
    NoticeGiven,
    Order,
    Retiming,
    RulesetSummary,
)
from legality.model.description import Choice, Derogation, Description
from legality.model.legs import Leg, Pairing
from legality.model.plan_limits import LimitStanding, PlanLimit
from legality.model.rosters import Activity, Roster
from legality.model.traces import Values
from legality.model.verdicts import Verdict
from legality.model.version import ENGINE_VERSION

__all__ = [
    "Batch",
    "Budget",
    "Cap",
    "Case",
    "ContinuationSession",
    "DutyUnderWay",
    "Explanation",
    "FixedEntry",
    "Judge",
    "Judgement",
    "Keys",
    "LimitOutline",
    "Outline",
    "Piece",
    "Preview",
    "RosterOutline",
    "RosterSession",
    "Rulings",
    "Seats",
    "Session",
    "Start",
    "Status",
    "Together",
    "Trail",
    "Watch",
    "Work",
]


class _Named(IntEnum):
    """A choice that a caller may also give by name."""

    @classmethod
    def _missing_(cls, value: object) -> Self:
        if isinstance(value, str) and value.upper() in cls.__members__:
            return cls[value.upper()]
        raise Code.UNKNOWN_NAME.error(f"there is no {cls.__name__} {value!r}", suggest(str(value), cls.__members__))


class Status(IntEnum):
    """How a candidate pairing stands.

    Attributes:
        LEGAL: It may be flown as it is.
        OPEN: It may not, but a longer one might be.
        DEAD: No extension of it is legal.
    """

    LEGAL = 0
    OPEN = 1
    DEAD = 2


class Batch(NamedTuple):
    """Many sequences of moves, packed end to end.

    Attributes:
        moves: The moves of all the sequences.
        offsets: Where each begins. Sequence `i` is `moves[offsets[i]:offsets[i + 1]]`.
        bases: Each one's base, as an index into the session's bases. For a roster or a continuation, its person.
    """

    moves: NDArray[np.int32]
    offsets: NDArray[np.int32]
    bases: NDArray[np.int32]

    @classmethod
    def of(cls, sequences: Sequence[Sequence[int]], bases: Iterable[int] | int) -> Batch:
        """Pack lists into a batch.

        Args:
            sequences: Each candidate's moves.
            bases: Each candidate's base, as an index, or one index for all.
        """
        try:
            sequences = list(sequences)
            offsets = np.cumsum([0, *map(len, sequences)], dtype=np.int32)
            moves = np.fromiter(map(index, chain.from_iterable(sequences)), np.int32, offsets[-1])
            each = bases if isinstance(bases, Iterable) else [bases] * len(sequences)
            homes = np.fromiter(map(index, each), np.int32, len(sequences))
        except (TypeError, ValueError, OverflowError) as error:
            cure = "give lists of moves and an index of a base for each, as in Batch.of([[0, 2], [4]], [0, 0])"
            raise Code.BAD_VALUE.error(f"these make no batch ({error})", cure, "Batch.of") from None
        return cls(moves, offsets, homes)

    @classmethod
    @forgiving
    def from_pairings(cls, pairings: Iterable[Pairing], schedule: Sequence[Leg], bases: Sequence[str]) -> Batch:
        """Turn pairings into moves.

        Args:
            pairings: Each leg must be the schedule's, with its id, airports and times, and no report or release.
            schedule: The legs, in the order that the session was opened with.
            bases: The session's bases.
        """

        def flight(leg: Leg) -> object:
            return leg.id, leg.origin, leg.destination, leg.departure, leg.arrival, leg.report, leg.release

        numbers = {flight(leg): number for number, leg in enumerate(schedule)}
        homes = {frozenset(airports_of(base)): number for number, base in enumerate(bases)}
        sequences, own = [], []
        for pairing in pairings:
            place = f"pairing {pairing.id}"
            if (home := homes.get(frozenset(airports_of(pairing.base)))) is None:
                raise Code.UNKNOWN_NAME.error(f"{pairing.base} is not a base", suggest(pairing.base, bases), place)
            if strange := [leg.id for leg in pairing.legs if flight(leg) not in numbers]:
                problem = f"leg {strange[0]} is not in the schedule with these airports and times"
                raise Code.UNKNOWN_NAME.error(problem, "use the schedule's own legs", place)
            sequences.append([2 * numbers[flight(leg)] + leg.deadhead for leg in pairing.legs])
            own.append(home)
        return cls.of(sequences, own)

    @forgiving
    def to_pairings(
        self, schedule: Sequence[Leg], bases: Sequence[str], costs: Sequence[float] | None = None
    ) -> list[Pairing]:
        """Turn the sequences into pairings, named P1, P2 and so on.

        Args:
            schedule: The legs, in the order that the session was opened with.
            bases: The session's bases.
            costs: Each one's cost, as from a `Judgement`.
        """
        require_sound(self, 2 * len(schedule), len(bases))
        if costs is not None and len(costs) != self.size:
            raise Code.BAD_VALUE.error(f"there are {len(costs)} costs for {self.size} sequences", "give one for each")
        legs = [
            replace(schedule[move >> 1], deadhead=True) if move & 1 else schedule[move >> 1]
            for move in self.moves.tolist()
        ]
        spans = zip(self.bases.tolist(), pairwise(self.offsets.tolist()), strict=True)
        return [
            Pairing(f"P{at + 1}", bases[base], legs[start:stop], cost=None if costs is None else costs[at])
            for at, (base, (start, stop)) in enumerate(spans)
        ]

    @property
    def size(self) -> int:
        """The number of sequences."""
        return len(self.bases)

    def take(
        self, rows: NDArray[np.integer] | NDArray[np.bool_] | Sequence[int], lengths: NDArray[np.integer] | None = None
    ) -> Batch:
        """A batch of some of the sequences.

        Args:
            rows: Their indices, or a mask.
            lengths: How many moves to keep of each. By default, all.
        """
        chosen = np.asarray(rows)
        rows = np.flatnonzero(chosen) if chosen.dtype == bool or not chosen.size else np.atleast_1d(chosen)
        starts = self.offsets[rows]
        lengths = self.offsets[rows + 1] - starts if lengths is None else lengths
        offsets = np.zeros(len(rows) + 1, np.int32)
        np.cumsum(lengths, out=offsets[1:])
        positions = np.repeat(starts - offsets[:-1], lengths) + np.arange(offsets[-1])
        return Batch(self.moves[positions], offsets, self.bases[rows])


def require_sound(batch: Batch, move_count: int, base_count: int, *, empty_too: bool = False) -> None:
    """No index out of range may reach a column."""
    if not isinstance(batch, Batch):
        cure = "build one with Batch.of(sequences, bases) or Batch.from_pairings"
        raise Code.BAD_VALUE.error(f"a {type(batch).__name__} is not a Batch", cure)
    for name, column in zip(Batch._fields, batch, strict=True):
        if not isinstance(column, np.ndarray) or column.ndim != 1 or column.dtype.kind != "i":
            raise Code.BAD_VALUE.error(
                f"batch.{name} must be a flat array of signed integers", "build it with Batch.of"
            )
    moves, offsets, bases = batch
    if (
        len(offsets) != len(bases) + 1
        or offsets[0] != 0
        or offsets[-1] != len(moves)
        or (np.less if empty_too else np.less_equal)(offsets[1:], offsets[:-1]).any()
    ):
        raise Code.BAD_VALUE.error(
            f"batch.offsets must rise {('' if empty_too else 'strictly ')}from 0 to the number of moves",
            "give one more entry than bases",
        )
    for name, column, count in (("moves", moves, move_count), ("bases", bases, base_count)):
        if len(column) and not 0 <= column.min() <= column.max() < count:
            raise Code.BAD_VALUE.error(f"batch.{name} holds an index out of range", f"use 0 to {count - 1}")


class Judgement(NamedTuple):
    """The answer to `Session.judge`.

    Attributes:
        status: Each candidate's `Status`.
        cost: Its cost, if it is legal.
        dead: The length of its shortest prefix that was shown to be dead, or 0 unless the status is DEAD.
    """

    status: NDArray[np.uint8]
    cost: NDArray[np.float64]
    dead: NDArray[np.int32]


class Explanation(NamedTuple):
    """The answer to `Session.explain`: a `Judgement` that names a broken rule.

    Attributes:
        status: Each candidate's `Status`.
        cost: Its cost, if it is legal.
        dead: The length of its shortest prefix that was shown to be dead, or 0 unless the status is DEAD.
        rule: The name of the rule that kills that prefix, of the first that an open one breaks, or "" if it is legal.
    """

    status: NDArray[np.uint8]
    cost: NDArray[np.float64]
    dead: NDArray[np.int32]
    rule: NDArray[np.object_]


class Piece(_Named):
    """Which part of a pairing the sequences of a preview are. Whatever may lie around them is left open.

    Attributes:
        CONNECTION: Two legs in a row.
        DUTY_START: The first legs of a duty, or all of them.
        DUTY: A whole duty.
        FIRST_DUTY: A whole duty that begins a pairing.
        LAST_DUTY: A whole duty that ends a pairing.
        ROUTE: As DUTY_START, but each leg may be operated or a deadhead, whatever its move says.
        RATES: One move. `shares` has three columns for each of the outline's `planes`, and nothing else is filled in.
        LINK: As CONNECTION, but each leg may be operated or a deadhead.
        WHOLE: A whole pairing. `shares` has its contribution to each of the outline's `limits`, and nothing else is
            filled in.
        MOVE: One move, anywhere in its duty.
        LAST_MOVE: The last move of a continuation. `shares` has one column: the least that the cost terms on the whole
            roster and on its periods come to. Nothing else is filled in.
    """

    CONNECTION = 0
    DUTY_START = 1
    DUTY = 2
    FIRST_DUTY = 3
    LAST_DUTY = 4
    ROUTE = 5
    RATES = 6
    LINK = 7
    WHOLE = 8
    MOVE = 9
    LAST_MOVE = 10


class Preview(NamedTuple):
    """The answer to `Session.preview`: what holds for a piece in any legal pairing.

    Attributes:
        possible: False only where no legal pairing holds the piece.
        rests: Whether a duty ends inside the piece.
        shares: The least that the duty, or the connection's rest, adds to each of the outline's accounts and then to
            each of its budgets.
        report: The latest instant at which this duty reports.
        ready: The earliest instant at which the next duty can report.
    """

    possible: NDArray[np.bool_]
    rests: NDArray[np.bool_]
    shares: NDArray[np.float64]
    report: NDArray[np.float64]
    ready: NDArray[np.float64]


class Keys(_Named):
    """Which hashes a `Trail` holds.

    Attributes:
        NONE: No hashes.
        STATES: Each sequence begins a pairing. Two with one state fare alike under the watch, whatever duties follow.
        MARKS: Each sequence is one duty. Two with one mark do the same to any state. Nothing else is filled in.
    """

    NONE = 0
    STATES = 1
    MARKS = 2


class Trail(NamedTuple):
    """The answer to `Session.follow`. Each array but `duties` has a column for each watch.

    Attributes:
        duties: The number of duties in the sequence.
        keys: The hash of its state or of its mark, as was asked.
        status: Its `Status` under the watch alone, if only whole duties may follow.
        paid: The part of the watch's cost that is settled, and that the state therefore does not hold.
        least: A lower bound on what the watch adds to each of its accounts if the pairing goes on, with `paid`.
        cost: What it adds to each if the pairing ends here, with `paid`.
    """

    duties: NDArray[np.int32]
    keys: NDArray[np.uint64]
    status: NDArray[np.uint8]
    paid: NDArray[np.float64]
    least: NDArray[np.float64]
    cost: NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Watch:
    """A rule or cost term whose state a search can follow from duty to duty, as a resource.

    Attributes:
        name: The rule's or the term's name.
        accounts: The indices of the accounts that it adds to, beyond their shares in a preview.
        advice: For its author, if the engine cannot derive its state. Its keys then stand for every move.
    """

    name: str
    accounts: tuple[int, ...]
    advice: str


@dataclass(frozen=True, slots=True)
class Budget:
    """A resource with a cap: the shares of a legal pairing's duties and rests add up to at most `limit`.

    Attributes:
        name: The rule that it comes from.
        limit: The cap.
        counts_duties: Whether each duty's share is 1.
    """

    name: str
    limit: float
    counts_duties: bool


@dataclass(frozen=True, slots=True)
class LimitOutline:
    """One side of a limit on the whole plan.

    A pairing *takes* its contribution of an upper limit, and the negative of that of a lower one. What it takes is at
    least `fixed`, plus its shares of the `budget`, plus the cost of the `watch`.

    Attributes:
        name: The limit's name.
        unit: "number", or "duration" for minutes.
        upper: Whether the contributions add up to at most the bound, and not to at least that.
        bound: The limit.
        share: Whether the bound is for each pairing.
        per_base: Whether each base's pairings are held to it.
        penalty: The cost of each unit beyond it, or None if it is hard.
        fixed: None if the engine has no lower bound on what a pairing takes.
        budget: An index into the outline's budgets, or None. Such a budget has no cap, and its shares can be negative.
        watch: An index into the outline's watches, or None.
    """

    name: str
    unit: str
    upper: bool
    bound: float
    share: bool
    per_base: bool
    penalty: float | None
    fixed: float | None = None
    budget: int | None = None
    watch: int | None = None

    def standings(
        self, contributions: NDArray[np.float64], homes: NDArray[np.int32], bases: Sequence[str]
    ) -> list[LimitStanding]:
        """How a plan stands with it: once, or once for each base.

        Args:
            contributions: Those of the plan's pairings, from a preview of `Piece.WHOLE`.
            homes: Each pairing's base, as an index.
            bases: The bases.
        """
        by_base = {base: contributions[homes == number] for number, base in enumerate(bases)}
        return [
            LimitStanding(
                name=self.name,
                base=base,
                used=float(own.sum()),
                limit=self.bound * (len(own) if self.share else 1),
                upper=self.upper,
                share=self.bound if self.share else None,
                unit=self.unit,
                penalty=self.penalty,
            )
            for base, own in (by_base if self.per_base else {"": contributions}).items()
        ]


@dataclass(frozen=True, slots=True)
class Case:
    """The pairings on which the facts that multiply the pay, such as the largest aircraft, have certain values.

    Attributes:
        name: Those values, in words.
        accounts: The indices of the accounts that hold for these pairings. A piece that none of them holds has shares
            of `BARRED` there.
        BARRED: More than any cost.
    """

    BARRED: ClassVar[float] = 1e12

    name: str
    accounts: tuple[int, ...]


@dataclass(frozen=True, eq=False, slots=True)
class Outline:
    """What follows from the rules alone. None of it shuts out a legal pairing or overstates a cost.

    Attributes:
        revision: The hash of the rules that judge the whole session.
        accounts: Each one's fixed amount. A pairing costs at least the greatest sum of such an amount and its shares.
        budgets: The caps on sums over a pairing.
        longest_connection: The most minutes between two legs in a row.
        uncovered: The penalty for leaving each leg of the schedule uncovered.
        connections_by_base: Whether a connection's preview can depend on the base.
        connections_by_deadheads: Whether it can depend on which legs are deadheads.
        duties_by_base: Whether a duty's preview can depend on the base. That of a first or last duty always can.
        duties_by_history: Whether it can depend on the state that rules carry from earlier duties.
        derogations: Those in force, which a `Judgement` has no room for.
        assumptions: What a verdict would say of the rules themselves.
        watches: The rules and cost terms that `Session.follow` can follow.
        planes: The columns of shares that have a linear lower bound. A duty's share there is at least the first rate
            of its first move, plus the second rate of every move, plus the third rate of its last.
        longest_duty: The most minutes from a duty's first departure to its last arrival.
        engine_version: The version of Dutyline that answers.
        limits: The limits on the whole plan.
        cases: Only if they were asked for, and a fact of the whole pairing multiplies the pay. A pairing then costs at
            least the greatest of the accounts of its own case, and the others say nothing of it.
        case_watch: The index of the watch whose cost is the number of a pairing's case, if there are several.
        rules: The names of the rules that a pairing can break.
        seats: Each rank's need on each leg of the schedule, if the ruleset counts seats by leg. The session's costs
            are then those of one person.
    """

    revision: str
    accounts: dict[str, float]
    budgets: tuple[Budget, ...]
    longest_connection: float
    uncovered: NDArray[np.float64]
    connections_by_base: bool
    connections_by_deadheads: bool
    duties_by_base: bool
    duties_by_history: bool
    derogations: tuple[Derogation, ...] = ()
    assumptions: tuple[str, ...] = ()
    watches: tuple[Watch, ...] = ()
    planes: tuple[int, ...] = ()
    longest_duty: float = math.inf
    engine_version: str = ENGINE_VERSION
    limits: tuple[LimitOutline, ...] = ()
    cases: tuple[Case, ...] = ()
    case_watch: int | None = None
    rules: tuple[str, ...] = ()
    seats: tuple[Seats, ...] = ()

    def width(self, piece: Piece) -> int:
        """How many columns a preview's shares have.

        Args:
            piece: What is previewed.
        """
        if piece is Piece.WHOLE:
            return len(self.limits)
        if piece is Piece.LAST_MOVE:
            return 1
        return 3 * len(self.planes) if piece is Piece.RATES else len(self.accounts) + len(self.budgets)


class Session(Protocol):
    """One schedule under one revision of the rules. Threads may share it, and keep several batches in flight."""

    @property
    def outline(self) -> Outline:
        """What follows from the rules alone."""

    def judge(self, batch: Batch, *, prefixes: bool = True) -> Future[Judgement]:
        """Judge whole pairings.

        Args:
            batch: The candidates.
            prefixes: Whether to find each dead one's shortest dead prefix. If not, which is quicker, it is the whole.
        """

    def explain(self, batch: Batch) -> Future[Explanation]:
        """Judge whole pairings, and name a rule that each illegal one breaks. This takes longer than `judge`.

        Args:
            batch: The candidates.
        """

    def preview(self, batch: Batch, piece: Piece, *, fresh: bool = False) -> Future[Preview]:
        """Find what holds for parts of pairings, whatever lies around them.

        Args:
            batch: The parts.
            piece: Which part of a pairing each is.
            fresh: Whether to take the state that rules carry from duty to duty to be that of a pairing's first duty.
        """

    def follow(self, batch: Batch, watches: Sequence[int], keys: Keys = Keys.STATES) -> Future[Trail]:
        """Find how sequences of whole duties stand with some watches.

        Args:
            batch: The sequences.
            watches: Indices into the outline's watches.
            keys: Which hashes to give.
        """

    def close(self) -> None:
        """End the session, and free what it holds. The end of a `with` block does so too."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Rulings(NamedTuple):
    """The answer to `RosterSession.judge`.

    Attributes:
        broken: Whether the roster breaks each of the outline's `rules`.
        cost: Its cost.
        excess: For each rule that was measured, the most by which its value passes its limit. It is over 0 just where
            the rule is broken, and minus infinity where the rule holds and compares nothing.
    """

    broken: NDArray[np.bool_]
    cost: NDArray[np.float64]
    excess: NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Work:
    """One item of work, as it is for the first crew with nothing else to do.

    Attributes:
        report: The instant at which it begins.
        release: The instant at which it ends.
        uncovered: The penalty for an empty seat on it.
        credit: Its credit, in minutes.
        layovers: The airports of its layovers.
        nights: Its hotel nights: one for each 24 hours, or part, of a rest away from base. An older server gives None.
    """

    report: float
    release: float
    uncovered: float
    credit: float
    layovers: tuple[str, ...]
    nights: int | None = None


@dataclass(frozen=True, slots=True)
class Seats:
    """How many people of one rank the work needs.

    Attributes:
        rank: The rank.
        counts: The number of its seats on each item of work, or in an `Outline` on each leg. A pairing that states
            `seats` has those.
        also: The other ranks that may take those seats.
        by_leg: Whether the ruleset counts seats by leg. A pairing with none of its own then has the greatest need
            among the legs that it operates, so one of a single leg has that leg's.
    """

    rank: str
    counts: tuple[int, ...]
    also: tuple[str, ...]
    by_leg: bool = False


@dataclass(frozen=True, slots=True)
class Together:
    """A rule on who flies together. A seat that is still empty may yet go to someone who counts.

    Attributes:
        name: The rule's name.
        source: The paragraph that it comes from.
        counted: The indices of the crews who count.
        least: The fewest of them that must be aboard each item of work.
        most: The most of them that may be.
    """

    name: str
    source: str
    counted: tuple[int, ...]
    least: tuple[int, ...]
    most: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Cap:
    """A rule that holds a total of work under a limit. It guides a search, and only a ruling says what is legal.

    Attributes:
        rule: An index into the outline's rules.
        window: The minutes over which it adds up, or 0 for a month, a longer period or the whole roster.
        amounts: What each item of work adds to its fullest window or period, as it is for the first crew.
        limits: Each crew's limit, towards which their history and fixed work count too.
    """

    rule: int
    window: float
    amounts: tuple[float, ...]
    limits: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class RosterOutline:
    """What follows from the rules, the crews and the work, before any roster is judged.

    Attributes:
        revision: The hash of the rules that judge the whole session.
        rules: Their names. The first two are `overlap` and `before_the_period`, and a roster that breaks one of those
            is judged no further.
        priced: Whether a roster can cost anything.
        work: The facts of each item.
        seats: What each rank must fill.
        together: The rules on who flies together.
        derogations: Those in force.
        assumptions: What a verdict would say of the rules themselves.
        engine_version: The version of Dutyline that answers.
        blind_to_days_off: The indices of the rules that no day off can break or mend.
        cost_blind_to_days_off: Whether no day off can change a cost.
        windows: The index of each rule that adds something up over a window or a short period, with its minutes.
        caps: The rules that hold a total of work under a limit.
    """

    revision: str
    rules: tuple[str, ...]
    priced: bool
    work: tuple[Work, ...]
    seats: tuple[Seats, ...]
    together: tuple[Together, ...]
    derogations: tuple[Derogation, ...] = ()
    assumptions: tuple[str, ...] = ()
    engine_version: str = ENGINE_VERSION
    blind_to_days_off: tuple[int, ...] = ()
    cost_blind_to_days_off: bool = False
    windows: tuple[tuple[int, float], ...] = ()
    caps: tuple[Cap, ...] = ()


class RosterSession(Protocol):
    """Some crews and some work under one revision of the rules. Threads may share it."""

    @property
    def outline(self) -> RosterOutline:
        """What follows from the rules, the crews and the work."""

    def judge(self, batch: Batch, measure: Sequence[int] = (), *, summed: bool = False) -> Future[Rulings]:
        """Judge rosters. A pairing takes up all the time from its first leg to its last, its layovers too.

        Args:
            batch: For each roster, its crew's index as the base, and indices into the work, in any order, as moves.
            measure: Indices into the outline's rules, for which to give the excess.
            summed: Add each excess up over the places that break the rule, in place of taking the greatest. A
                program's own session may leave this argument out.
        """

    def close(self) -> None:
        """End the session, and free what it holds. The end of a `with` block does so too."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class DutyUnderWay(NamedTuple):
    """A duty that has begun, and that a person's next leg joins unless a rest comes first.

    Attributes:
        report: When it began: the report, or the start of time on call that has led to none yet.
        departure: Its first departure, or None if it has had none.
        legs: The number of its flights so far.
        operated: The minutes of those that were not deadheads.
    """

    report: int
    departure: int | None
    legs: int
    operated: int


class FixedEntry(NamedTuple):
    """Something ahead that a continuation must go round.

    Attributes:
        start: When it begins. For flights, that is the first departure unless a report is stated.
        end: When it ends.
        origin: Where the person must be then, or "" for anywhere.
        destination: Where it leaves them, or "" for where they were.
        kind: `flights`, or the kind of activity.
    """

    start: int
    end: int
    origin: str
    destination: str
    kind: str


@dataclass(frozen=True, slots=True)
class Start:
    """Where one person's continuations begin.

    Attributes:
        airport: Where the past leaves them.
        since: Their last arrival or end of work. With none, it is now.
        current: Their movable legs, as moves.
        current_duties: Offsets that cut `current` into duties, from 0 to its length.
        goes_on: Whether the first of those is the rest of the duty under way.
        duty: The duty under way, if any.
        fixed: Their later entries, in order, but for time on call.
        on_call: The start and end of each standby and reserve that is not over. These give way to moves.
        period: Their moves depart at or after its first instant, and before its second.
        breaches: The rules that their fixed entries break already, and that are left aside there.
        connects_like: The first person whose previews of LINK and CONNECTION are the same as theirs.
    """

    airport: str
    since: int
    current: tuple[int, ...]
    current_duties: tuple[int, ...]
    goes_on: bool
    duty: DutyUnderWay | None
    fixed: tuple[FixedEntry, ...]
    on_call: tuple[tuple[int, int], ...]
    period: tuple[int, int]
    breaches: tuple[str, ...] = ()
    connects_like: int = 0


class ContinuationSession(Protocol):
    """Some people and a schedule at one instant, under one revision of the rules. Threads may share it.

    A *continuation* is a sequence of moves, which may be empty, in place of a person's movable legs. In a batch, its
    base is the person's index.
    """

    @property
    def outline(self) -> Outline:
        """What follows from the rules alone. Where it says "base", read "person". It has no budgets or watches."""

    @property
    def starts(self) -> Sequence[Start]:
        """Where each person stands."""

    def judge(self, batch: Batch, *, prefixes: bool = True) -> Future[Judgement]:
        """Judge the whole rosters that continuations make. Each has its cost, even if it is illegal.

        Args:
            batch: The continuations.
            prefixes: Whether to find each dead one's shortest dead prefix. If not, which is quicker, it is the whole.
        """

    def explain(self, batch: Batch) -> Future[Explanation]:
        """Judge them, and name a rule that each illegal one breaks.

        Args:
            batch: The continuations.
        """

    def preview(self, batch: Batch, piece: Piece, *, fresh: bool = False) -> Future[Preview]:
        """Find what holds for parts of continuations, as legs that are newly given out with the usual report.

        Args:
            batch: The parts.
            piece: Which part each is. There is no FIRST_DUTY, LAST_DUTY or WHOLE.
            fresh: Whether to take the state that rules carry from duty to duty to be that of the roster's first duty.
        """

    def rosters(self, batch: Batch) -> Future[list[Roster]]:
        """Write out the roster that each continuation makes, as it is judged.

        Args:
            batch: The continuations.
        """

    def close(self) -> None:
        """End the session, and free what it holds. The end of a `with` block does so too."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Judge(Protocol):
    """An engine, wherever it runs. `Engine` and `Client` both meet this protocol.

    `solver.solve` needs only `name`, `revision`, `operator`, `category`, `check` and `open`.

    Attributes:
        name: The ruleset's name.
        revision: The hash of the resolved rules.
        operator: The operator whose layer applies, if any.
        category: The crew category.
        choice: All that chose these rules, as a plan records it.
    """

    @property
    def name(self) -> str: ...
    @property
    def revision(self) -> str: ...
    @property
    def operator(self) -> str | None: ...
    @property
    def category(self) -> str: ...
    @property
    def choice(self) -> Choice: ...

    def check(
        self, subjects: Iterable[Pairing | Roster], *, explain: bool = False, trace: str = "", together: bool = False
    ) -> list[Verdict]:
        """See [legality.Engine.check][]."""

    def evaluate(self, expression: str, subjects: Iterable[Pairing | Roster], *, trace: bool = False) -> list[Values]:
        """See [legality.Engine.evaluate][]."""

    def describe(self, on: date | None = None, *, category: str = "") -> Description:
        """See [legality.Engine.describe][]."""

    def rulesets(self) -> list[RulesetSummary]:
        """See [legality.Engine.rulesets][]."""

    def open(
        self, schedule: Sequence[Leg], bases: Sequence[str], *, limits: Sequence[PlanLimit] = (), cases: bool = False
    ) -> Session:
        """See [legality.Engine.open][]."""

    def open_rosters(self, crews: Sequence[Roster], work: Sequence[Pairing | Activity]) -> RosterSession:
        """See [legality.Engine.open_rosters][]."""

    def open_continuations(
        self, rosters: Sequence[Roster], schedule: Sequence[Leg], *, now: datetime, until: datetime | None = None
    ) -> ContinuationSession:
        """See [legality.Engine.open_continuations][]."""

    def with_overrides(
        self, overrides: Mapping[str, object], derogation: str | None = None
    ) -> AbstractContextManager[Judge]:
        """See [legality.Engine.with_overrides][]."""

    def what_if(
        self,
        roster: Roster,
        *,
        add: Iterable[Pairing | Activity] = (),
        remove: Iterable[str] = (),
        retime: Iterable[Retiming] = (),
        notice: NoticeGiven = "unknown",
        contact: datetime | None = None,
        carry_delay: bool = False,
    ) -> Consequences:
        """See [legality.Engine.what_if][]."""

    def what_if_together(self, changes: Iterable[Change]) -> JointConsequences:
        """See [legality.Engine.what_if_together][]."""

    def who_can_fly(
        self,
        pairing: Pairing,
        rosters: Iterable[Roster],
        *,
        call_out: bool = True,
        contact: datetime | None = None,
        rank: str = "",
        aboard: Iterable[Roster] = (),
        order: Order = "given",
    ) -> Availability:
        """See [legality.Engine.who_can_fly][]."""

    def how_late(self, subject: Pairing | Roster, leg: str, *, pairing: str = "") -> Lateness:
        """See [legality.Engine.how_late][]."""

    def headroom(self, roster: Roster, at: datetime) -> Headroom:
        """See [legality.Engine.headroom][]."""
