"""The promised `Task`, as a thin face on the problem, its objective and its checkpoint."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from legality import Pairing
from legality.arguments import as_kind
from legality.errors import Code
from legality.stream import Batch, Explanation, Judgement, Keys, Outline, Piece, Preview, Session, Trail, require_sound
from solver.lp.exact import Relaxation
from solver.pairing.master.selection import cheapest_of_each, greedily, select
from solver.pairing.model.checkpoint import Checkpoint
from solver.pairing.model.columns import Columns, legal_among, sectors
from solver.pairing.model.objective import Objective
from solver.pairing.model.problem import Problem
from solver.pairing.network.connections import connect
from solver.pairing.search.enumeration import Links
from solver.running.ragged import Array, first_legs, has, keys_of, last_legs, totals
from solver.running.timer import StoppedError, Timer

# The search has this share of the time, and the choice among its pairings the rest, but at least so many seconds.
_SEARCH, _LEAST_TO_CHOOSE = 0.9, 1.0
_CONNECTIONS = 8_000_000
_Answer = TypeVar("_Answer")


class OpenTask:
    """See `solver.Task`."""

    def __init__(self, objective: Objective, checkpoint: Checkpoint) -> None:
        problem = objective.problem
        self.objective, self.checkpoint = objective, checkpoint
        self.legs, self.bases, self.seed = problem.legs, problem.bases, problem.request.seed
        self.needed = objective.free[problem.rows]
        self.searching = problem.under(problem.timer.part(_SEARCH))
        self.session = _TaskSession(self.searching)

    @cached_property
    def network(self) -> "_Network":
        return _Network(self.searching, self.objective.free)

    @cached_property
    def master(self) -> "_Master":
        return _Master(self)

    @cached_property
    def held(self) -> Columns:
        """The best plan so far."""
        return self.objective.merge(self.objective.earlier, self.checkpoint.resumed)

    @property
    def best(self) -> list[Pairing]:
        return self.pairings(self.held)

    @property
    def seconds_left(self) -> float:
        return max(self.searching.timer.left, 0.0)

    def keep(self, pairings: Iterable[Pairing]) -> float:
        return self.offer(self.checked(as_kind(pairings, Sequence[Pairing], "Task.keep", "pairings")))

    def offer(self, plan: Columns) -> float:
        if (value := self.objective.value(plan)) <= self.objective.value(self.held) or not len(self.held):
            self.held = plan
            self.checkpoint.keep(plan)
            self.objective.report(plan)
        return value

    def pairings(self, plan: Columns) -> list[Pairing]:
        return plan.batch.to_pairings(self.legs, self.bases, plan.cost.tolist())

    def usable(self, batch: Batch) -> tuple[Columns, Array]:
        """The candidates that a plan may hold, and their numbers."""
        problem = self.searching
        require_sound(batch, 2 * len(self.legs), len(self.bases))
        problem.timer.require_time()
        batch = _in_first_period(problem, batch)
        allowed = np.flatnonzero(~np.any([*self._faults(batch).values()], axis=0))
        columns, legal = legal_among(problem, batch.take(allowed))
        return columns, allowed[legal]

    def checked(self, pairings: Sequence[Pairing]) -> Columns:
        """A plan as columns, without the locked pairings, or else an error that says what is wrong with it."""
        problem = self.objective.problem.under(Timer())
        batch = _in_first_period(problem, Batch.from_pairings(pairings, self.legs, self.bases))
        unlocked = np.flatnonzero(~np.isin(keys_of(batch), keys_of(self.objective.locked.batch)))
        batch, pairings = batch.take(unlocked), [pairings[at] for at in unlocked.tolist()]
        columns, legal = legal_among(problem, batch)
        for at in np.setdiff1d(np.arange(batch.size), legal)[:1].tolist():
            [verdict] = problem.request.engine.check(problem.pairings(batch.take([at])))
            why = "holds one flight twice, or is barred from this alternative"
            if not verdict.legal:
                why = f"breaks {verdict.violations[0].rule} ({verdict.violations[0].message})"
            raise Code.BAD_VALUE.error(f"pairing {pairings[at].id} {why}", "keep to what task.session calls legal")
        for fault, guilty in self._faults(batch).items():
            if guilty.any():
                raise Code.BAD_VALUE.error(f"pairing {pairings[guilty.argmax()].id} {fault}", "keep to task.network")
        for pairing, cost in zip(pairings, columns.cost.tolist(), strict=True):
            if pairing.cost is not None and not abs(pairing.cost - cost) <= 1e-6 * max(abs(cost), 1):
                wrong = f"pairing {pairing.id} costs {cost:.10g}, and not {pairing.cost:.10g}"
                raise Code.BAD_VALUE.error(wrong, "give the engine's cost, or none")
        owners, rows = problem.operated(batch)
        if (crews := np.bincount(rows, minlength=1)).max() > 1:
            both = " and ".join(pairings[at].id for at in owners[rows == crews.argmax()][:2].tolist())
            twice = f"leg {self.legs[int(crews.argmax())].id} is operated twice, by {both}"
            raise Code.DUPLICATE.error(twice, "make it a deadhead in one")
        return columns

    def _faults(self, batch: Batch) -> dict[str, Array]:
        """What keeps a pairing out of this task's plans, though it may be legal."""
        problem, riding = self.searching, batch.moves & 1 == 1
        from_home = has(problem.starts[first_legs(batch)], batch.bases)
        return {
            "operates no leg": sectors(batch) == 0,
            "operates a leg that is locked, or only a ride": totals(batch, ~riding & ~self.needed[batch.moves >> 1])
            > 0,
            "has a deadhead, and those are not allowed": totals(batch, riding & (not problem.deadheads)) > 0,
            "does not begin and end at its base": ~(from_home & has(problem.ends[last_legs(batch)], batch.bases)),
        }


def _in_first_period(problem: Problem, batch: Batch) -> Batch:
    """In a pattern, a pairing stands for all its copies. One whose legs are out of order is left to be refused."""
    if not problem.request.pattern or not batch.size:
        return batch
    periods = np.minimum.reduceat(batch.moves >> 1, batch.offsets[:-1]) // problem.row_count
    return problem.shifted(batch, -periods)[0]


class _Network:
    def __init__(self, problem: Problem, free: Array) -> None:
        *arcs, self.complete = connect(problem, _CONNECTIONS, np.random.default_rng(problem.request.seed))
        self._problem, self._links = problem, Links(problem, arcs)
        self._usable = np.column_stack((free[problem.rows], np.full(len(problem.legs), problem.deadheads))).ravel()
        self._next: dict[tuple[int, int], list[int]] = {}

    def first_moves(self, base: int) -> list[int]:
        return self._moves(np.flatnonzero(self._problem.starts & self._links.homeward & self._bit(base)))

    def next_moves(self, move: int, base: int) -> list[int]:
        if (key := (move >> 1, base)) not in self._next:
            if not 0 <= move < len(self._usable):
                raise Code.BAD_VALUE.error(f"there is no move {move}", f"use 0 to {len(self._usable) - 1}")
            own = slice(*self._links.starts[key[0] : key[0] + 2])
            self._next[key] = self._moves(self._links.targets[own][self._links.bases[own] & self._bit(base) > 0])
        return self._next[key].copy()

    def _bit(self, base: int) -> np.uint64:
        if base not in range(len(self._problem.bases)):
            raise Code.BAD_VALUE.error(f"there is no base {base!r}", "give an index into task.bases")
        return np.uint64(1 << int(base))

    def _moves(self, legs: Array) -> list[int]:
        moves = (2 * legs[:, None] + (0, 1)).ravel()
        return [*moves[self._usable[moves]].tolist()]


class _TaskSession(Session):
    """Its judgements also refuse a flight twice in a pattern, and a pairing that an alternative must do without."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    @property
    def outline(self) -> Outline:
        return self._problem.outline

    def judge(self, batch: Batch, *, prefixes: bool = True) -> Future[Judgement]:
        return _done(self._problem.judge(self._admitted(batch), prefixes=prefixes))

    def explain(self, batch: Batch) -> Future[Explanation]:
        found, rule = self.judge(batch).result(), self._problem.session.explain(batch).result().rule
        return _done(Explanation(*found, rule))

    def preview(self, batch: Batch, piece: Piece, *, fresh: bool = False) -> Future[Preview]:
        return _done(self._problem.preview(self._admitted(batch), Piece(piece), fresh))

    def follow(self, batch: Batch, watches: Sequence[int], keys: Keys = Keys.STATES) -> Future[Trail]:
        return _done(self._problem.follow(self._admitted(batch), watches, keys))

    def close(self) -> None:
        """The solve still needs it."""

    def _admitted(self, batch: Batch) -> Batch:
        require_sound(batch, 2 * len(self._problem.legs), len(self._problem.bases))
        self._problem.timer.require_time()
        return batch


def _done(answer: _Answer) -> Future[_Answer]:
    future: Future[_Answer] = Future()
    future.set_result(answer)
    return future


@dataclass(frozen=True, eq=False)
class _Relaxation:
    value: float
    duals: Array
    batch: Batch
    amounts: Array
    _task: OpenTask
    _of_rows: Array

    def reduced_costs(self, batch: Batch) -> Array:
        columns, numbers = self._task.usable(batch)
        found, model = np.full(batch.size, np.inf), self._task.objective.model(columns)
        found[numbers] = (model.cost - model.matrix.T @ self._of_rows)[: model.whole]
        return found


class _Master:
    def __init__(self, task: OpenTask) -> None:
        self._task, self._known, self._parts = task, set[int](), list[Columns]()
        self._favoured = np.empty(0, np.intp)
        self._take(task.objective.earlier)
        self._take(task.held)

    def add(self, candidates: Batch | Iterable[Pairing]) -> int:
        task = self._task
        if not isinstance(candidates, Batch):
            pairings = as_kind(candidates, Batch | Sequence[Pairing], "Master.add", "candidates")
            candidates = Batch.from_pairings(pairings, task.legs, task.bases)
        return self._take(task.usable(candidates)[0])

    def relax(self) -> _Relaxation:
        objective, problem, columns = self._task.objective, self._task.searching, self._columns()
        problem.timer.require_time()
        if not (lp := Relaxation(objective.model(columns), problem.timer)).solve():
            raise StoppedError
        duals = np.zeros(problem.row_count)
        duals[objective.free] = lp.duals[: objective.free.sum()]
        used = np.flatnonzero(lp.x > 1e-9)
        self._favoured = used[np.argsort(-lp.x[used], kind="stable")]
        value = lp.value + objective.constant
        return _Relaxation(value, duals[problem.rows], columns.batch.take(used), lp.x[used], self._task, lp.duals)

    def choose(self) -> list[Pairing]:
        task, objective, columns = self._task, self._task.objective, self._columns()
        problem = objective.problem
        by_cost = np.argsort(objective.charges(columns) / sectors(columns.batch), kind="stable")
        start = objective.merge(task.held, greedily(problem, columns, np.concatenate((self._favoured, by_cost))))
        timer = problem.timer if problem.timer.left > _LEAST_TO_CHOOSE else Timer(_LEAST_TO_CHOOSE)
        timed = Objective(problem.under(timer), objective.limits, objective.locked, objective.earlier)
        task.offer(plan := select(timed, cheapest_of_each(objective, columns), start)[0])
        return task.pairings(plan)

    def _take(self, columns: Columns) -> int:
        new = {key: at for at, key in enumerate(keys_of(columns.batch).tolist()) if key not in self._known}
        self._known.update(new)
        self._parts.append(columns.take(np.array([*new.values()], np.intp)))
        return len(new)

    def _columns(self) -> Columns:
        self._parts = [Columns.join(self._parts)]
        return self._parts[0]
