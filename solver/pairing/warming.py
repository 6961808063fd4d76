"""Using every kernel once, so that each is compiled."""

from collections.abc import Sequence
from contextlib import closing

import numpy as np

from legality import Engine, Leg
from solver.pairing.methods.choices import METHODS
from solver.pairing.model.problem import Problem
from solver.pairing.model.request import Request
from solver.pairing.network.network import build_network
from solver.pairing.network.relaxing import relaxed
from solver.pairing.search.following import Lessons
from solver.pairing.search.pricing import Search
from solver.pairing.solving import solve
from solver.running.timer import Timer

_BASES = ("MAD", "BCN", "PMI")
_FEW = 30


def warm_up(week: Sequence[Leg]) -> None:
    """`week` is the example, which has too many duties to list."""
    engine = Engine("easa-short-haul")
    for method in METHODS:
        solve(week[:_FEW], engine, _BASES, method=method, rounds=1)
    with closing(Problem(Request(legs=week, engine=engine, bases=_BASES), Timer())) as problem:
        network, prices = build_network(problem, np.random.default_rng(0)), 100 * problem.block
        watches = tuple(range(len(problem.outline.watches)))
        Search(network, 0, len(week), Lessons(watches=watches)).cheapest(prices, 0, 10)
        relaxed(network, prices, np.empty(0, int), by_planes=True, most_listed=0)
