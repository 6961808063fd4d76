"""Sharing each layer's work among the bases, so that everyone of a rank has about as much, of what they may fly."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
import scipy

from solver.lp.exact import Model, Relaxation
from solver.pairing.model.limits import LimitUse
from solver.pairing.model.problem import Problem
from solver.pairing.teams.layers import Layer
from solver.pairing.teams.staff import Staff
from solver.pairing.teams.teams import Teams, aboard
from solver.running.ragged import Array, first_legs, has, last_legs, spread
from solver.running.timer import Timer

# A base is reported as over its share of a rank's hours beyond this factor.
_FAIR = 1.05
# Each is some room, as a share of the aim, and the price of a minute beyond it: for a base's people of one rank, for a
# pool, and for a base's share of a layer against that of its flights.
_OF_BASE, _OF_POOL, _OF_LAYER = (
    ((0.01, 30.0), (0.04, 100.0)),
    ((0.05, 3.0), (0.15, 30.0)),
    ((0.0, 0.3), (0.15, 1.0), (0.4, 3.0)),
)
_UNSTAFFED = 10_000.0


class _Rows:
    """An LP in the making, all of whose columns are 0 or more."""

    def __init__(self) -> None:
        self.cost: list[float] = []
        self._entries: list[tuple[int, int, float]] = []
        self._ends: list[tuple[float, float]] = []

    def column(self, cost: float = 0.0) -> int:
        self.cost.append(cost)
        return len(self.cost) - 1

    def row(self, terms: dict[int, float], lower: float, upper: float) -> None:
        self._entries += ((len(self._ends), column, value) for column, value in terms.items())
        self._ends.append((lower, upper))

    def near(self, columns: Sequence[int], aim: float, prices: Sequence[tuple[float, float]]) -> None:
        for room, price in prices:
            terms = dict.fromkeys(columns, 1.0) | {self.column(price): 1.0, self.column(price): -1.0}
            self.row(terms, aim * (1 - room), aim * (1 + room))

    def solve(self) -> Array:
        rows, columns, values = zip(*self._entries, strict=True)
        matrix = scipy.sparse.csc_array((values, (rows, columns)), shape=(len(self._ends), len(self.cost)))
        lower, upper = np.array(self._ends).T
        relaxed = Relaxation(Model(matrix, np.array(self.cost), lower, upper, len(self.cost)), Timer())
        relaxed.solve()
        return relaxed.x


def allotted(problem: Problem, staff: Staff, layers: Sequence[Layer], done: Sequence[Teams]) -> Array:
    """The block minutes of each layer at each base. The first layers are `done`, and the others make up for them."""
    lp, bases = _Rows(), range(len(problem.bases))
    shares = np.array([[lp.column() for _ in bases] for _ in layers])
    totals = np.array([problem.block[each.legs].sum() for each in layers])
    for layer, own, total, teams in zip(layers, shares.tolist(), totals, [*done, *[None] * len(layers)], strict=False):
        if teams is not None:
            flown = np.bincount(teams.columns.batch.bases, aboard(problem, teams).T @ problem.block, len(bases))
            for column, minutes in zip(own, flown, strict=True):
                lp.row({column: 1.0}, minutes, minutes)
            continue
        lp.row(dict.fromkeys(own, 1.0), total, total)
        leaving = problem.bases_at[problem.origin[layer.legs]]
        near = np.array([problem.block[layer.legs] @ has(leaving, np.array(base)) + 1.0 for base in bases])
        for column, aim in zip(own, total * near / near.sum(), strict=True):
            lp.near([column], aim, [(room, price * layer.seats.sum()) for room, price in _OF_LAYER])
    groups = [staff.groups[each.legs][0] for each in layers]
    work = {(pool, group): lp.column() for pool, group in np.argwhere(staff.flies).tolist()}
    for rank in range(len(staff.seats)):
        mean = totals @ [each.seats[rank] for each in layers] / max(staff.size[staff.rank == rank].sum(), 1e-9)
        for base in bases:
            pools = np.flatnonzero((staff.base == base) & (staff.rank == rank)).tolist()
            for group in range(staff.flies.shape[1]):
                terms = {
                    int(shares[at, base]): -float(it.seats[rank]) for at, it in enumerate(layers) if groups[at] == group
                }
                terms |= {work[pool, group]: 1.0 for pool in pools if (pool, group) in work}
                lp.row(terms | {lp.column(_UNSTAFFED): 1.0}, 0, 0)
            for some, prices in ((pools, _OF_BASE), *(([pool], _OF_POOL) for pool in pools)):
                lp.near([it for (pool, _), it in work.items() if pool in some], mean * staff.size[some].sum(), prices)
    found: Array = lp.solve()[shares]
    return found


def teams_a_day(problem: Problem, staff: Staff, layers: Sequence[Layer], shares: Array, done: Sequence[Teams]) -> Array:
    """How many teams of the next layer each base can have at work on each date: its part of those who are left."""
    layer, later = layers[len(done)], shares[len(done) :]
    group, most = staff.groups[layer.legs][0], np.full((len(problem.bases), len(staff.dates)), np.inf)
    alike = np.array([staff.groups[each.legs][0] == group for each in layers])
    everyone = np.ones(len(staff.base), bool), np.ones(len(layers), bool)
    for (pools, rivals), rank in product((everyone, (staff.flies[:, group], alike)), np.flatnonzero(layer.seats)):
        free = staff.at_work * _present(problem, staff, pools & (staff.rank == rank))
        for teams in (each for each, is_rival in zip(done, rivals, strict=False) if is_rival):
            free -= _at_work(problem, staff, teams, rank)
        wanted = (np.array([each.seats[rank] for each in layers]) * rivals)[len(done) :] @ later
        most = np.minimum(most, free * (later[0] / np.maximum(wanted, 1))[:, None])
    found: Array = np.ceil(np.maximum(most, 0))
    return found


def uses(problem: Problem, staff: Staff, plan: Teams) -> Iterator[LimitUse]:
    """Each rank's block hours at each base against its share of them, and its people at work against those present."""
    hours = aboard(problem, plan).T @ problem.block / 60
    for rank, name in enumerate(each.rank for each in staff.seats):
        own, count = staff.rank == rank, len(problem.bases)
        flown = np.bincount(plan.columns.batch.bases, hours * plan.seats[:, rank], count)
        sizes = np.bincount(staff.base[own], staff.size[own], count)
        fair = _FAIR * flown.sum() * sizes / max(sizes.sum(), 1e-9)
        present, busy = _present(problem, staff, own), _at_work(problem, staff, plan, rank)
        for at, base in enumerate(problem.bases):
            yield LimitUse(
                kind="block_hours", base=base, rank=name, date=None, limit=float(fair[at]), used=float(flown[at])
            )
            for day, limit, used in zip(staff.dates, present[at].tolist(), busy[at].tolist(), strict=True):
                yield LimitUse(kind="people", base=base, rank=name, date=day, limit=limit, used=used)


def unstaffed(problem: Problem, staff: Staff, plan: Teams, ids: Sequence[str]) -> Iterator[str]:
    """Words for the seats of each base and rank that nobody there may take."""
    (owners, rows), found = problem.operated(plan.columns.batch), defaultdict[tuple[int, int], list[int]](list)
    for team, rank in np.argwhere(plan.seats).tolist():
        if not staff.can_staff(base := int(plan.columns.batch.bases[team]), rank, rows[owners == team]):
            found[base, rank].append(team)
    for (base, rank), teams in sorted(found.items()):
        fleets = " or ".join(sorted({problem.legs[at].fleet for at in rows[np.isin(owners, teams)].tolist()} - {""}))
        count, whose = plan.seats[teams, rank].sum(), staff.seats[rank].rank or "crew"
        seats = f"{count:,} {whose} seat{'s' * int(count > 1)}" + f" on the {fleets}" * bool(fleets)
        yield (
            f"Nobody at {problem.bases[base]} may take {seats}, in {', '.join(ids[at] for at in teams)}: "
            "train or move people there, or these stay empty"
        )


def _present(problem: Problem, staff: Staff, pools: Array) -> Array:
    found = np.zeros((len(problem.bases), len(staff.dates)))
    np.add.at(found, staff.base[pools], staff.present[pools])
    return found


def _at_work(problem: Problem, staff: Staff, teams: Teams, rank: int) -> Array:
    batch, found = teams.columns.batch, np.zeros((len(problem.bases), len(staff.dates)))
    start = staff.day[first_legs(batch)]
    owners, days = spread(staff.day[last_legs(batch)] - start + 1)
    np.add.at(found, (batch.bases[owners], start[owners] + days), teams.seats[owners, rank])
    return found
