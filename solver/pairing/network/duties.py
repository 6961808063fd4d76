"""The duties of the network, each with what the engine's preview says about it alone."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from legality.stream import Batch, Piece
from solver.pairing.model.problem import Problem
from solver.pairing.network.connections import Arcs
from solver.running.ragged import MULTIPLIER, SHIFT, Array, first_legs, grid, joined, last_legs, offsets_of

ANYWHERE, FIRST, LAST = range(3)
_SAMPLE = 2000


class Prefixes(NamedTuple):
    """Beginnings of pairings, with how many duties each has, and its last duty alone."""

    batch: Batch
    depths: Array
    lasts: Batch


class Duties(NamedTuple):
    """Duties in order of first and then last leg. Duty `i` is `moves[offsets[i]:offsets[i + 1]]`.

    `shares` is the least that each adds to every cost account, and then to every budget. `report` is its latest report,
    and `ready` the earliest of the next duty. `bases[:, place]` has a bit for each base that may fly it there.
    """

    moves: Array
    offsets: Array
    first: Array
    last: Array
    shares: Array
    report: Array
    ready: Array
    bases: Array

    @property
    def batch(self) -> Batch:
        return Batch(self.moves, self.offsets, np.zeros(len(self.first), np.int32))

    def take(self, chosen: Array) -> Duties:
        return Duties(*self.batch.take(chosen)[:2], *(column[chosen] for column in self[2:]))

    def of_legs(self, legs: range) -> Duties:
        """Only those that begin with one of these legs."""
        return self.take(np.arange(*self.first.searchsorted([legs.start, legs.stop])))

    def strung(self, paths: Array, bases: Array) -> Batch:
        """The sequences that these rows of duties make. Rows are padded with -1."""
        lengths = np.where(paths >= 0, self.offsets[paths + 1] - self.offsets[paths], 0).sum(axis=1)
        return Batch(
            Batch(self.moves, self.offsets, self.first).take(paths[paths >= 0]).moves, offsets_of(lengths), bases
        )

    def prefixes(self, paths: Array, bases: Array, wanted: Array) -> tuple[Prefixes, Array]:
        """The distinct prefixes that end at the `wanted` cells of some paths, and each cell's number among them."""
        keys = np.empty(paths.shape, np.uint64)
        for depth in range(paths.shape[1]):
            before = keys[:, depth - 1] if depth else (bases.astype(np.uint64) + np.uint64(1)) * MULTIPLIER
            keys[:, depth] = (before ^ (before >> SHIFT) ^ paths[:, depth].astype(np.uint64)) * MULTIPLIER
        numbers = np.full(paths.shape, -1)
        _, firsts, numbers[wanted] = np.unique(keys[wanted], return_index=True, return_inverse=True)
        rows, depths = (axis[firsts] for axis in np.nonzero(wanted))
        batch = self.strung(np.where(np.arange(paths.shape[1]) <= depths[:, None], paths[rows], -1), bases[rows])
        return Prefixes(batch, depths + 1, self.strung(paths[rows, depths, None], bases[rows])), numbers

    def plus(self, other: Duties) -> Duties:
        """Both, not yet in order."""
        rest = (np.concatenate(columns) for columns in zip(self[2:], other[2:], strict=True))
        return Duties(*joined([self.batch, other.batch])[:2], *rest)


def in_order(first: Array, last: Array) -> Array:
    return np.argsort(first.astype(np.int64) << 32 | last, kind="stable")


def for_base(batch: Batch, base: int) -> Batch:
    return batch._replace(bases=np.full(batch.size, base, np.int32))


def _sample(count: int) -> Array:
    return np.random.default_rng(0).choice(count, min(count, _SAMPLE), replace=False)


def distinct_bases(problem: Problem, batch: Batch, piece: Piece, fresh: bool) -> dict[int, np.uint64]:
    """The bases to ask about, each with the bits of those that it answers for.

    `fresh` previews assume a rested crew, so no proof uses them. There, bases that agree on a sample count as one.
    """
    if not problem.outline.duties_by_base:
        return {0: problem.every_base}
    groups: dict[object, list[int]] = {}
    sample = batch.take(_sample(batch.size))
    for base in range(len(problem.bases)):
        answer = problem.preview(for_base(sample, base), piece, fresh) if fresh else None
        groups.setdefault(b"".join(column.tobytes() for column in answer) if answer else base, []).append(base)
    return {group[0]: np.uint64(sum(1 << base for base in group)) for group in groups.values()}


def assess(problem: Problem, batch: Batch, fresh: bool) -> Duties:
    """Those of the sequences that can be a duty of some pairing."""
    width = len(problem.outline.accounts) + len(problem.outline.budgets)
    shares = np.full((batch.size, width), np.inf, np.float32)
    report, ready = np.full(batch.size, -np.inf, np.float32), np.full(batch.size, np.inf, np.float32)
    bases = np.zeros((batch.size, 3), np.uint64)
    for base, bits in distinct_bases(problem, batch, Piece.DUTY, fresh).items():
        found = problem.preview(for_base(batch, base), Piece.DUTY, fresh)
        fits = found.possible & ~found.rests
        bases[:, ANYWHERE] |= fits * bits
        np.minimum(shares, found.shares, out=shares, where=fits[:, None], casting="same_kind")
        np.maximum(report, np.minimum(found.report - problem.epoch, 1e9), out=report, where=fits, casting="same_kind")
        np.minimum(ready, np.maximum(found.ready - problem.epoch, -1e9), out=ready, where=fits, casting="same_kind")
    first, last = first_legs(batch), last_legs(batch)
    bases[:, FIRST] = _at_edge(problem, batch, bases[:, ANYWHERE] & problem.starts[first], Piece.FIRST_DUTY, fresh)
    bases[:, LAST] = _at_edge(problem, batch, bases[:, ANYWHERE] & problem.ends[last], Piece.LAST_DUTY, fresh)
    kept = np.flatnonzero(bases[:, ANYWHERE])
    duties = Duties(batch.moves, batch.offsets, first, last, shares, report, ready, bases)
    return duties.take(kept[in_order(first[kept], last[kept])])


def _at_edge(problem: Problem, batch: Batch, bases: Array, piece: Piece, fresh: bool) -> Array:
    """Few rulesets treat a first or last duty apart, so all are asked about only if a sample shows the need."""
    rows, owners = np.nonzero(np.column_stack([bases >> np.uint64(base) & 1 > 0 for base in range(len(problem.bases))]))

    def refused(chosen: Array) -> Array:
        asked = batch.take(rows[chosen])._replace(bases=owners[chosen].astype(np.int32))
        refusals: Array = chosen[~problem.preview(asked, piece, fresh).possible]
        return refusals

    if len(rows) and len(refused(_sample(len(rows)))):
        wrong = refused(np.arange(len(rows)))
        np.bitwise_xor.at(bases, rows[wrong], np.uint64(1) << owners[wrong].astype(np.uint64))
    return bases


def can_start_duty(problem: Problem, batch: Batch, piece: Piece, fresh: bool) -> Array:
    possible = np.zeros(batch.size, bool)
    for base in distinct_bases(problem, batch, piece, fresh):
        if len(unsure := np.flatnonzero(~possible)):
            found = problem.preview(for_base(batch.take(unsure), base), piece, fresh)
            # Where a deadhead moves the break between duties, a rest in one variant says nothing of the others.
            either = piece is Piece.ROUTE and problem.outline.connections_by_deadheads
            possible[unsure] = found.possible | found.rests if either else found.possible & ~found.rests
    return possible


def list_duties(problem: Problem, sits: Arcs, most: float, fresh: bool) -> Duties | None:
    """Every duty, with every choice of deadheads, or None if there are more than `most`."""
    routes, levels, count = 2 * np.array(problem.scope, np.int32)[:, None], [], 0
    while len(routes):
        problem.timer.require_time()
        variants = 2 ** routes.shape[1] if problem.deadheads else 1
        if len(routes) > 4 * _SAMPLE:
            sample = grid(routes[_sample(len(routes))])
            if count + can_start_duty(problem, sample, Piece.ROUTE, fresh).mean() * len(routes) * variants > 1.1 * most:
                return None
        routes = routes[can_start_duty(problem, grid(routes), Piece.ROUTE, fresh)]
        fanout = np.diff(sits.starts)[routes[:, -1] >> 1]
        if (count := count + len(routes) * variants) > most or fanout.sum() > 2 * most:
            return None
        levels.append(routes)
        parents, arcs = sits.leaving(routes[:, -1] >> 1)
        routes = np.column_stack((routes[parents], 2 * sits.targets[arcs]))
    batches = [grid(with_deadheads(level) if problem.deadheads else level) for level in levels if len(level)]
    return assess(problem, joined(batches), fresh)


def with_deadheads(routes: Array) -> Array:
    length = routes.shape[1]
    marks = (np.arange(2**length, dtype=np.int32)[:, None] >> np.arange(length, dtype=np.int32)) & 1
    variants: Array = (routes[:, None, :] | marks[np.argsort(marks.sum(axis=1), kind="stable")]).reshape(-1, length)
    return variants
