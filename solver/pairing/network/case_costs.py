"""The costs of duties and rests as the search in one case of the pay sees them. Most rulesets have only one case."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from legality.stream import Case, Piece
from solver.pairing.model.problem import Problem
from solver.pairing.network.connections import Arcs
from solver.pairing.network.duties import Duties
from solver.running.ragged import Array, grid


@dataclass(frozen=True, eq=False)
class CaseCosts:
    """One case's view of the network.

    Attributes:
        accounts: The numbers of its accounts among the outline's.
        columns: Its columns of shares: those accounts, and then the budgets.
        fixed: Each account's fixed amount.
        mixes: Four convex combinations of the accounts. Each is linear, and a lower bound on the greatest account.
        rests: The rests, with only those columns.
        mixed_rests: Each rest's cost under each mix.
    """

    accounts: list[int]
    columns: list[int]
    fixed: Array
    mixes: Array
    rests: Arcs
    mixed_rests: Array

    @classmethod
    def of(cls, problem: Problem, case: Case, sample: Duties, rests: Arcs) -> Self:
        outline, accounts = problem.outline, list(case.accounts)
        columns = [*accounts, *range(len(outline.accounts), len(outline.accounts) + len(outline.budgets))]
        fixed, shares = np.array(list(outline.accounts.values()), float)[accounts], sample.shares[:, accounts]
        return cls(accounts, columns, fixed, _mixes(shares[shares[:, 0] < Case.BARRED / 2]), rests, fixed).on(rests)

    def on(self, rests: Arcs) -> Self:
        """The same for other rests."""
        mixed = np.einsum("ra,ma->rm", rests.shares[:, self.accounts], self.mixes).astype(np.float32, order="C")
        return replace(self, rests=rests._replace(shares=self.columns_of(rests.shares)), mixed_rests=mixed)

    def columns_of(self, shares: Array) -> Array:
        return shares if len(self.columns) == shares.shape[1] else np.ascontiguousarray(shares[:, self.columns])

    def cost(self, duties: Duties) -> Array:
        """Under the account that usually decides."""
        return duties.shares[:, self.accounts[self.mixes[0].argmax()]].astype(float)


def least_cost(cases: Sequence[CaseCosts], duties: Duties) -> Array:
    least: Array = np.min([case.cost(duties) for case in cases], axis=0)
    return least


def barred_moves(problem: Problem) -> Array:
    """For each case, the moves that none of its pairings holds."""
    count = 2 * len(problem.legs)
    if len(problem.cases) == 1:
        return np.zeros((1, count), bool)
    shares = problem.preview(grid(np.arange(count)[:, None]), Piece.MOVE).shares
    return shares[:, [case.accounts[0] for case in problem.cases]].T >= Case.BARRED / 2


def _mixes(shares: Array) -> Array:
    """From the account that usually decides towards the others."""
    count = shares.shape[1]
    main, *others = np.eye(count)[np.argsort(-shares.sum(axis=0, dtype=np.float64), kind="stable")]
    rest = np.mean(others, axis=0) if others else main
    return np.array([main, 0.9 * main + 0.1 * rest, 0.6 * main + 0.4 * rest, others[0] if others else main])
