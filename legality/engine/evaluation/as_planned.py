"""The planned view: each duty that was planned otherwise than it was flown, judged again at its planned times.

Every other duty of the roster stays as flown, since that is what stood when the crew reported. A delay of the report
that the crew was told of moves the whole plan with it. A flown duty's plan has the same legs, and also those of the
next duty if only their delay made that a duty of its own.
"""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache, cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from legality.engine.columns.moves import RELEASE, Moves
from legality.engine.columns.retimed import RetimedMoves
from legality.engine.evaluation.compiled.tape import LazyTape
from legality.engine.evaluation.evaluator import CHUNK, Evaluation
from legality.model.legs import Leg, plain_name
from legality.model.rosters import LOOSE, GroundLeg
from legality.model.times import from_minute, to_minute
from legality.rules.compiling.program import Program, Rule
from legality.rules.compiling.scope import BUILT_IN
from legality.rules.compiling.terms import Level
from legality.rules.graph.frames import Frame
from legality.rules.graph.inputs import Attribute, EarlierTotal
from legality.rules.graph.nodes import CrewFact, Node, Window, Within, everything_under
from legality.rules.graph.values import Column, Rows, joined_ranges, uniform
from legality.stream import Batch

_LEVELS = (Level.LEG, Level.SIT, Level.CONNECTION, Level.DUTY)
# The most minutes that a flight can make up. If it seems to gain more, its planned arrival includes the delay already.
_MOST_GAINED = 60


class PlannedBreach(NamedTuple):
    """The `rows` of a view on which a rule is broken. `rosters` gives the number of each of the view's rosters."""

    rule: Rule
    view: Evaluation
    rows: Rows
    rosters: Rows

    def failing_rosters(self) -> Rows:
        return self.rosters[self.view.frames.owners(self.rule.level.frame, Frame.ROSTER)[self.rows]]


class _FlownLeg(NamedTuple):
    """A leg of the batch. A planned time that it does not state is NaN."""

    leg: Leg
    planned_departure: float
    planned_arrival: float
    airborne_delay: float


class _PlannedDuty(NamedTuple):
    """The plan of a duty after its first `waiting` legs, which are ground activities that begin before the report.

    `drops` says whether it leaves out an attribute with `flown: true`, such as discretion. `sits` says whether the gap
    before each leg has both its planned times.
    """

    waiting: int
    times: bytes
    drops: bool
    legs: Callable[[], list[Leg]]
    sits: list[bool]


class _Replacement(NamedTuple):
    """The legs that stand in for the batch's from `first` on, and whether the gap before each is known as planned."""

    first: int
    legs: Sequence[Leg]
    sits: Sequence[bool]


class _Layout(NamedTuple):
    """Views as a batch. `rosters` gives the flown roster of each, and `begins` its first leg that is as planned.

    `on_legs` marks all of those, and `on_sits` the ones with a gap before them that is known as planned.
    """

    table: Moves
    batch: Batch
    groups: Column
    duties: Column
    rosters: Rows
    begins: Rows
    on_legs: Column
    on_sits: Column


class _ByRows:
    """Some rows of an array as a key. Slicing its bytes is several times quicker than slicing the array."""

    def __init__(self, array: Column) -> None:
        self._bytes, self._width = array.tobytes(), array[:1].nbytes

    def between(self, first: int, stop: int) -> bytes:
        found: bytes = self._bytes[first * self._width : stop * self._width]
        return found


class PlannedView:
    def __init__(self, program: Program) -> None:
        scope = program.scope
        self._program, self._times = program, (scope.plan["planned_departure"], scope.plan["planned_arrival"])
        stated = scope.inputs.attributes
        self._may_differ = stated is None or any(it.name in stated for each in self._times for it in (each, *each.also))
        self.rules = [
            rule
            for rule in program.rules
            if rule.level in _LEVELS and not (rule.warning or rule.on_input or rule.as_flown)
        ]
        self._compiled = LazyTape(program, [rule.holds for rule in self.rules], moves_known=False)
        entries = scope.ruleset.names.items()
        # Attributes that a plan may leave out: facts of the day, and other names for its times or any of its fields.
        self._of_the_day = {
            plain_name(name.partition(".")[2]) for name, it in entries if it.body.get("flown") == "true"
        }
        self._of_times = {plain_name(other.name) for each in self._times for other in each.also}
        self._of_plan = {plain_name(other.name) for each in scope.plan.values() for other in each.also}

    @property
    def nodes(self) -> list[Node]:
        """Those that `breaches` asks of the rosters as flown."""
        return self._facts if self._may_differ else []

    def breaches(
        self, evaluation: Evaluation, among: Collection[Rule] | None = None, only: Column = np.True_
    ) -> Iterator[PlannedBreach]:
        """Of all rules, or those `among` some, and of all duties, or `only` those with a leg that is marked.

        Each view is open only until the next is asked for.
        """
        if not self._may_differ or not any(evaluation.table.given_by_legs(each).ndim for each in self._times):
            return
        rules = self.rules if among is None else [rule for rule in self.rules if rule in among]
        if not rules:
            return
        kept = {} if self._reads_the_past else evaluation.in_every_past
        if self not in kept:
            kept[self] = self._views(evaluation, only)
        plans, sample = kept[self]
        if sample and len(sample.rosters) == len(plans):
            yield from self._judge(evaluation, sample, rules)
        elif plans and (not sample or any(self._judge(evaluation, sample, rules))):
            step = _step(evaluation)
            for at in range(0, len(plans), step):
                yield from self._judge(evaluation, self._layout(evaluation, plans[at : at + step]), rules)

    def _views(self, evaluation: Evaluation, only: Column) -> tuple[list[_Replacement], _Layout | None]:
        """All the plans, and one view of each sort if they fit a batch. If those keep the rules, then all do.

        The retimings of a duty have one plan, and so mostly one view.
        """
        if not (plans := [*self._plans(evaluation, only)]):
            return plans, None
        distinct = _distinct(evaluation, plans) if len(plans) > 1 else plans
        return plans, self._layout(evaluation, distinct) if len(distinct) <= _step(evaluation) else None

    @cached_property
    def _facts(self) -> list[Node]:
        """What a plan reads: a leg's airborne delay, and a duty's report and first report."""
        names = "leg.airborne_delay", f"{BUILT_IN}duty.work_report", f"{BUILT_IN}duty.planned_report"
        return [self._program.scope.known(name).node for name in names]

    @cached_property
    def _reads_the_past(self) -> bool:
        read = [node.op for node in everything_under([*self._facts, self._program.duty_break])]
        keys = [op.key for op in read if isinstance(op, CrewFact)]
        return "past" in keys or any(isinstance(each, Window | Within | EarlierTotal) for each in (*read, *keys))

    def _plans(self, evaluation: Evaluation, only: Column) -> Iterator[_Replacement]:
        frames, (airborne_delay, *of_duties) = evaluation.frames, self._facts
        table, times = evaluation.table, [_of_legs(evaluation, each) for each in self._times]
        if only.ndim:
            owners = frames.owners(Frame.LEG, Frame.DUTY)
            only = frames.mark(Frame.DUTY, owners[only])[owners]
        if not len(stating := np.flatnonzero(~np.isnan(np.fmin(*times)) & only)):
            return
        columns = np.column_stack((*times, evaluation.on(airborne_delay, Frame.LEG)))
        reports, first_reports = (evaluation.on(node, Frame.DUTY) for node in of_duties)
        firsts, stops = frames.starts(Frame.LEG, Frame.DUTY), frames.ends(Frame.LEG, Frame.DUTY) + 1
        keys = _ByRows(self._plan_keys(evaluation, times, reports != first_reports))
        joins, made = self._cut_by_delay(evaluation, times, keys, only), dict[object, _PlannedDuty]()
        actual = np.column_stack([frames.of_legs(edge) for edge in ("departure", "arrival")])
        owners, stating_duties = frames.owners(Frame.LEG, Frame.DUTY), np.zeros(len(firsts), bool)
        stating_duties[owners[stating]] = stating_duties[owners[[row - 1 for row in joins]]] = True
        firsts, stops, reports, first_reports = (each.tolist() for each in (firsts, stops, reports, first_reports))
        times_of = _ByRows(actual)
        for duty in stating_duties.nonzero()[0].tolist():
            last = duty
            while joins and last + 1 < len(firsts) and firsts[last + 1] in joins:
                last += 1
            first, stop = firsts[duty], stops[last]
            key = keys.between(first, stop), stops[duty] - first, reports[duty], first_reports[duty]
            if (plan := made.get(key)) is None:
                flown = [_FlownLeg(table.leg(frames.moves[row]), *columns[row].tolist()) for row in range(first, stop)]
                plan = made[key] = self._plan(flown, *key[1:])
            if plan.drops or times_of.between(first + plan.waiting, stop) != plan.times:
                yield _Replacement(first + plan.waiting, plan.legs(), plan.sits)

    def _plan_keys(self, evaluation: Evaluation, planned: Sequence[Column], delayed: Column) -> Column:
        """For each leg, all that its duty's plan depends on. Retimings of one duty mostly share a plan."""
        frames, table = evaluation.frames, evaluation.table
        leaves, lands, known = frames.of_legs("departure"), frames.of_legs("arrival"), ~np.isnan(sum(planned))
        follows = np.concatenate(([False], known[:-1]))
        follows[frames.starts(Frame.LEG, Frame.DUTY)] = False
        shows_shift = delayed[frames.owners(Frame.LEG, Frame.DUTY)] & ~follows
        stated = (_of_legs(evaluation, it) for it in (RELEASE, self._program.scope.plan["call"]))
        originals = 2 * table.originals[frames.moves >> 1] + (frames.moves & 1)
        times = leaves * (~known | shows_shift), lands * ~known, next(stated) - lands, next(stated)
        keys = np.column_stack((originals, *times))
        keys[np.isnan(keys)] = -1
        return keys

    def _cut_by_delay(self, evaluation: Evaluation, planned: Sequence[Column], keys: _ByRows, only: Column) -> set[int]:
        """The legs that begin a duty only because they left late."""
        frames, table, program, (departures, arrivals) = evaluation.frames, evaluation.table, self._program, planned
        is_late = (departures < frames.of_legs("departure")) & only
        is_late[frames.starts(Frame.LEG, Frame.ROSTER)] = False
        rows = frames.starts(Frame.LEG, Frame.DUTY)
        rows = rows[is_late[rows]]
        if (is_told := table.given(program.scope.plan["planned_report"])).ndim:
            rows = rows[~is_told[frames.moves[rows]]]
        if not len(rows := rows[evaluation.on(program.duty_break, Frame.LEG)[rows]] if len(rows) else rows):
            return set()
        pairs = [keys.between(row - 1, row + 1) for row in rows.tolist()]
        samples, legs = dict(zip(pairs, rows.tolist(), strict=True)), list[Leg]()
        for row in samples.values():
            before, after = table.leg(frames.moves[row - 1]), table.leg(frames.moves[row])
            lands = to_minute(before.arrival) if np.isnan(arrivals[row - 1]) else arrivals[row - 1]
            leaves = departures[row]
            legs += (
                self._retimed(before, lands - 1, lands, None, self._of_plan),
                self._retimed(after, leaves, leaves + 1, None, self._of_plan),
            )
        moves = 2 * np.arange(len(legs), dtype=np.int32) + [leg.deadhead for leg in legs]
        crews = evaluation.batch.bases[frames.owners(Frame.LEG, Frame.ROSTER)[[*samples.values()]]]
        batch = Batch(moves, np.arange(0, len(legs) + 1, 2, dtype=np.int32), crews)
        with Evaluation(program, Moves(legs, table.atlas), batch, evaluation.crews, np.full(len(legs), LOOSE)) as it:
            breaks = it.on(program.duty_break, Frame.LEG)[1::2].tolist()
        each = zip(samples, breaks, legs[::2], strict=True)
        joined = {pair for pair, is_break, before in each if not (is_break or isinstance(before, GroundLeg))}
        return {row for row, pair in zip(rows.tolist(), pairs, strict=True) if pair in joined}

    def _plan(self, flown: list[_FlownLeg], own: int, report: float, first_report: float) -> _PlannedDuty:
        """The first `own` legs are the flown duty's. What comes before the `report` stays as it is."""
        waiting = sum(isinstance(it.leg, GroundLeg) and to_minute(it.leg.departure) < report for it in flown)
        flown, own = flown[waiting:], own - waiting
        sectors = [each for each in flown if not each.leg.deadhead and not isinstance(each.leg, GroundLeg)]
        # Discretion is only left out of a plan whose end is known.
        dropped = self._of_the_day if sectors and not math.isnan(sectors[-1].planned_arrival) else set()
        times = _planned_times(flown, report, report - first_report)

        def legs() -> Iterator[Leg]:
            for at, ((leg, *_), (departure, arrival)) in enumerate(zip(flown, times, strict=True)):
                left_out = dropped | (self._of_times if at < own else self._of_plan)
                planned = self._retimed(leg, departure, arrival, None if at else from_minute(report), left_out)
                told = from_minute(first_report) if not at and first_report != report else leg.planned_report
                is_told = at < own and (told or leg.notices)
                yield replace(planned, notices=leg.notices, planned_report=told) if is_told else planned

        drops = any(not dropped.isdisjoint(map(plain_name, each.leg.attributes)) for each in flown)
        sits = [False, *(not math.isnan(a.planned_arrival + b.planned_departure) for a, b in pairwise(flown))]
        return _PlannedDuty(waiting, np.array(times, float).tobytes(), drops, cache(lambda: [*legs()]), sits)

    @staticmethod
    def _retimed(leg: Leg, departure: float, arrival: float, report: datetime | None, left_out: set[str]) -> Leg:
        end = from_minute(arrival)
        return replace(
            leg,
            departure=from_minute(departure),
            arrival=end,
            report=None if isinstance(leg, GroundLeg) else report,
            release=leg.release and end + (leg.release - leg.arrival),
            attributes={name: text for name, text in leg.attributes.items() if plain_name(name) not in left_out},
            planned_departure=None,
            planned_arrival=None,
            planned_report=None,
            notices=(),
        )

    def _layout(self, evaluation: Evaluation, plans: Sequence[_Replacement]) -> _Layout:
        frames, flown = evaluation.frames, evaluation.batch
        firsts, counts = np.array([(plan.first, len(plan.legs)) for plan in plans]).T
        rosters = frames.owners(Frame.LEG, Frame.ROSTER)[firsts]
        # Each view is its roster's rows of the batch, in which the plan's are then replaced.
        rows, offsets, crews = flown._replace(moves=np.arange(len(flown.moves), dtype=np.int32)).take(rosters)
        begins = offsets[:-1] + firsts - flown.offsets[rosters]
        replaced = joined_ranges(begins, counts)
        is_used, places = np.zeros(len(evaluation.table.legs), bool), frames.moves[rows] >> 1
        is_used[places] = True
        used, places = np.flatnonzero(is_used), is_used.cumsum()[places] - 1
        distinct = {id(plan.legs): plan.legs for plan in plans}
        starts = dict(zip(distinct, accumulate(map(len, distinct.values()), initial=len(used)), strict=False))
        places[replaced] = replaced + np.repeat([starts[id(plan.legs)] for plan in plans] - begins, counts)
        duties = frames.mark(Frame.LEG, frames.starts(Frame.LEG, Frame.DUTY))[rows]
        duties[joined_ranges(begins + 1, counts - 1)] = False
        groups = frames.groups
        if groups is not None:
            apart = np.repeat(np.arange(len(plans)), np.diff(offsets)) * (groups.max() + 1)
            groups = np.where(groups[rows] == LOOSE, LOOSE, groups[rows] + apart)
        batch = Batch((2 * places + (frames.moves[rows] & 1)).astype(np.int32), offsets, crews)
        table = RetimedMoves(evaluation.table, used, {}, [leg for legs in distinct.values() for leg in legs])
        on_legs, on_sits = np.zeros((2, len(rows)), bool)
        on_legs[replaced], on_sits[replaced] = True, [known for plan in plans for known in plan.sits]
        return _Layout(table, batch, groups, duties, rosters, begins, on_legs, on_sits)

    def _judge(self, evaluation: Evaluation, layout: _Layout, rules: Sequence[Rule]) -> Iterator[PlannedBreach]:
        table, batch, groups, duties, rosters, begins, on_legs, on_sits = layout
        with Evaluation(self._program, table, batch, evaluation.crews.as_planned(), groups, duties) as view:
            view.prime(self._compiled)
            on_duties = view.frames.mark(Frame.DUTY, view.frames.owners(Frame.LEG, Frame.DUTY)[begins])
            for rule in rules:
                if not uniform(view.value(rule.holds)):
                    wanted = on_sits if rule.level.is_gap else on_legs if rule.level is Level.LEG else on_duties
                    if len(broken := np.flatnonzero(wanted & ~view.on(rule.holds, rule.level.frame))):
                        yield PlannedBreach(rule, view, broken, rosters)


def _step(evaluation: Evaluation) -> int:
    """How many views make a batch."""
    return max(CHUNK // int(np.diff(evaluation.batch.offsets).max()), 1)


def _distinct(evaluation: Evaluation, plans: Sequence[_Replacement]) -> list[_Replacement]:
    """One of each set of plans whose views have the same crew, legs, duties and pairings."""
    frames, batch, crews = evaluation.frames, evaluation.batch, evaluation.crews.originals
    firsts = frames.starts(Frame.LEG, Frame.ROSTER)[owners := frames.owners(Frame.LEG, Frame.ROSTER)]
    marks = frames.mark(Frame.LEG, frames.starts(Frame.LEG, Frame.DUTY)).astype(np.int8)
    if (groups := frames.groups) is not None:
        marks += 2 * (groups == LOOSE) + 4 * (groups != groups[np.maximum(np.arange(len(groups)) - 1, firsts)])
    offsets, bases, rosters = batch.offsets.tolist(), batch.bases.tolist(), owners[[it.first for it in plans]].tolist()
    found, moves, shapes = dict[object, _Replacement](), _ByRows(batch.moves), _ByRows(marks)
    for plan, roster in zip(plans, rosters, strict=True):
        start, stop = offsets[roster : roster + 2]
        others = moves.between(start, plan.first), moves.between(plan.first + len(plan.legs), stop)
        found.setdefault((crews[bases[roster]], id(plan.legs), others, shapes.between(start, stop)), plan)
    return [*found.values()]


def _of_legs(evaluation: Evaluation, time: Attribute) -> Column:
    """A time for each leg of the batch, with NaN where it is not stated."""
    table, moves = evaluation.table, evaluation.frames.moves
    given = table.given_by_legs(time)
    return np.where(given, table.of_legs(time), np.nan)[moves >> 1] if given.ndim else np.full(len(moves), np.nan)


def _planned_times(flown: Sequence[_FlownLeg], report: float, delay: float) -> list[list[float]]:
    """The departure and arrival of each leg. One that states neither ran as planned, if the others leave room."""
    shift, times = _shift(flown, delay), []
    for leg, departure, arrival, airborne_delay in flown:
        leaves, lands = to_minute(leg.departure), to_minute(leg.arrival)
        if math.isnan(departure) and math.isnan(arrival):
            times.append([float(leaves), float(lands)])
            continue
        block, departure, arrival = max(lands - leaves - airborne_delay, 1), departure + shift, arrival + shift
        departure = min(leaves, arrival - block) if math.isnan(departure) else departure
        times.append([departure, departure + block if math.isnan(arrival) else arrival])
    for at in reversed(range(len(times) - 1)):
        if math.isnan(flown[at].planned_arrival) and (late := times[at][1] - times[at + 1][0]) > 0:
            times[at] = [each - late for each in times[at]]
    earliest = report
    for pair in times:
        pair[0] = max(pair[0], earliest)
        pair[1] = earliest = max(pair[1], pair[0] + 1)
    return times


def _shift(flown: Sequence[_FlownLeg], delay: float) -> float:
    """How far the report's delay moves the planned times: not at all if they seem to include it already."""
    for leg, departure, arrival, _ in flown if delay else ():
        if not math.isnan(departure):
            late = to_minute(leg.departure) - departure
            return delay if abs(late - delay) <= abs(late) else 0
        if not math.isnan(arrival):
            return delay if to_minute(leg.arrival) - arrival >= delay - _MOST_GAINED else 0
    return delay
