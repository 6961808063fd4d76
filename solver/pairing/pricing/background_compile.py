"""On the first run, a second process compiles the depth-first search, while this one compiles the other kernels."""

import subprocess
import time
from contextlib import AbstractContextManager, nullcontext
from functools import cache

import numpy as np

from legality.kernels import compiling_elsewhere, is_on_disk
from legality.kernels.background import compile_in_background
from solver.pairing.network.connections import Arcs
from solver.pairing.network.duties import Duties
from solver.pairing.pricing.depth_first import depth_first_search
from solver.pairing.pricing.duty_dominance import NonDominatedDuties
from solver.pairing.pricing.no_goods import NoGoods
from solver.pairing.pricing.subproblem import BaseTerms, PricingProblem, Resources, SearchLimits
from solver.pairing.pricing.transitions import Transitions
from solver.running.ragged import Array
from solver.running.timer import StoppedError, Timer

_helpers: list[subprocess.Popen[bytes]] = []


def search_nothing() -> None:
    """Call the kernel with empty arrays of the types that a real search has."""

    def none(kind: str, dimensions: int = 1) -> Array:
        return np.empty((0,) * dimensions, kind)

    whole, real, single, shares, bases = none("i4"), none("f8"), none("f4"), none("f4", 2), none("u8", 2)
    terms = BaseTerms(0, 0, 0, 1, real, real, none("f8", 2), shares, single, 1.0, real, real, 0)
    choices = NonDominatedDuties(none("i8"), none("u4"), real, none("f8", 2), whole, shares, single, single, bases)
    duties = Duties(whole, whole, whole, whole, shares, single, single, bases)
    rests, bounds = Arcs(whole, whole, none("u8"), shares), none("f8", 3)
    resources = Resources(bases, none("f8", 2), Transitions.empty(), real, -1)
    problem = PricingProblem(terms, choices, duties, rests, bounds, bounds, NoGoods(), resources)
    depth_first_search(problem, SearchLimits(0.0, 0, 0, 0, 0.0, 0), none("i8"))


@cache
def begin_compiling() -> None:
    if not is_on_disk(search_nothing) and (helper := compile_in_background(search_nothing, urgent=True)):
        _helpers.append(helper)


def while_compiling() -> AbstractContextManager[None]:
    """Time stands still in this block if the helper is at work, since it takes a core from the solve."""
    return compiling_elsewhere(depth_first_search) if _at_work() else nullcontext()


def finish_compiling(timer: Timer) -> None:
    """If the helper has failed, or could not write its result, the kernel is compiled here when it is called.

    A caller who has said stop is not kept waiting for either.
    """
    with while_compiling():
        while _at_work() and not timer.asked_to_stop:
            time.sleep(0.1)
    if timer.asked_to_stop and not is_on_disk(search_nothing):
        raise StoppedError


def _at_work() -> bool:
    return any(helper.poll() is None for helper in _helpers)
