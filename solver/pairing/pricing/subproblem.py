"""The pricing problem as the kernels read it, and what they give back.

A path is a sequence of duties and rests. Its *shares* add up to the cost accounts, and then to the budgets.
"""

from typing import NamedTuple

from solver.pairing.network.connections import Arcs
from solver.pairing.network.duties import Duties
from solver.pairing.pricing.duty_dominance import NonDominatedDuties
from solver.pairing.pricing.no_goods import NoGoods
from solver.pairing.pricing.transitions import Transitions
from solver.running.ragged import Array


class BaseTerms(NamedTuple):
    """The objective and constraints for one base, in one case of the cost. Only legs in `first:stop` take part.

    A path's reduced cost is `scale` times its greatest account, plus the tolls on its first and last leg and its
    penalties, less the duals of its legs. Each account starts at `fixed`. `budgets` limits each share, and is infinite
    for accounts. The other fields are the network's.
    """

    base: int
    first: int
    stop: int
    most_duties: int
    fixed: Array
    budgets: Array
    mixes: Array
    mixed_rests: Array
    rest_penalty: Array
    scale: float
    start_toll: Array
    end_toll: Array
    case: int


class Resources(NamedTuple):
    """The tracked watches: each duty's marks, the accounts that each is `charged` to, and the known transitions.

    Each unit of a watch's cost adds its one of the `tolls` to the reduced cost. The cost of watch number `of_case`, if
    that is not -1, is the number of a pairing's case.
    """

    marks: Array
    charged: Array
    transitions: Transitions
    tolls: Array
    of_case: int


class FoundPaths(NamedTuple):
    """Pairings as rows of duties and of the rests before them, padded with -1. `cut` marks the starts cut short.

    `asked` are prefixes that ended in an unknown transition.
    """

    duties: Array
    rests: Array
    estimates: Array
    reduced: Array
    cut: Array
    asked: Array


class PricingProblem(NamedTuple):
    """All that the search reads. `before` and `after` are the completion bounds."""

    terms: BaseTerms
    choices: NonDominatedDuties
    duties: Duties
    rests: Arcs
    before: Array
    after: Array
    no_goods: NoGoods
    resources: Resources


class SearchLimits(NamedTuple):
    """Reduced costs under `below` are wanted: the least for each start, or if `every` is not 0, all up to so many.

    A start is cut short at `most_nodes`, or at `enough` once it has a find. Each find takes `sharing` of its profit off
    its legs' duals, so that later starts turn to other legs. Up to `questions` unknown transitions are noted.
    """

    below: float
    most_nodes: int
    enough: int
    every: int
    sharing: float
    questions: int
