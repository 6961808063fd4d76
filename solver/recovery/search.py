"""The search: a legal answer from the broken crews alone, better ones as others join, and then neighbourhoods."""

from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from solver.recovery.first_lines import FirstLines
from solver.recovery.group import Group
from solver.recovery.lines import Lines, objective_of
from solver.recovery.master import Master, complete
from solver.recovery.neighbours import by_nearness, related
from solver.recovery.pricing import Pricer
from solver.recovery.request import Weights
from solver.running.ragged import Array
from solver.running.timer import Timer

# Each admitted person takes 20 bytes for each leg.
_MOST_BYTES, _MOST_LINES, _AT_A_TIME = 400e6, 40_000, 16
# Rounds of column generation for the first answer, for everyone, for a neighbourhood, and after each step of a dive.
_FIRST_ROUNDS, _ROUNDS, _FEW_ROUNDS, _DIVE_ROUNDS = 12, 80, 8, 2
# The usual number of changed people in a neighbourhood, and how many in a row may gain nothing with no time limit.
_NEIGHBOURHOOD, _PATIENCE = 15, 25
# With fewer neighbourhoods than this, the search was cut short.
_UNRUSHED = 3
# A dive ends when so many changed lines are still undecided. Each step fixes at least this share of them.
_UNDECIDED, _STEP = 3, 0.08
# Tries for a broken crew's own legs. Offers of open seats at first, the usual seats in one, and its lines to judge.
_OWN_TRIES, _FILLS, _FEW_SEATS, _MOST_OFFERS = 20, 40, 12, 100
# A solve for everyone gives up at so many refusals beyond half its new lines, or with no time for so many rounds.
_MOST_WASTED, _FEWEST_ROUNDS = 300, 12


class Search:
    """`best` is the best solution so far under the pricer's weights, and `lines` are the best that were judged.

    It `is_rushed` until it has had time for a few neighbourhoods. Nothing is ever `proven`.
    """

    def __init__(
        self,
        group: Group,
        first: FirstLines,
        rng: np.random.Generator,
        threads: Executor,
        tell: Callable[[Lines], None],
    ) -> None:
        self.group, self._first, self._rng, self._tell = group, first, rng, tell
        self.lines, self.best, self.proven, self.is_rushed = first.lines, first.solution, False, True
        self._is_easy = True
        self.pricer = pricer = Pricer(group, first, rng, threads)
        self._duals: Array = np.minimum(np.append(pricer.network.move[::2], 0.0)[group.seats.leg], group.seats.price)
        self._waiting = by_nearness(group, first.must_change)[: int(_MOST_BYTES / 20 / len(group.window.legs))]

    @property
    def objective(self) -> float:
        return objective_of(self.group, self.best, self.pricer.weights)

    def begin(self, timer: Timer) -> None:
        """A first answer, in which only the broken crews change. It is made whatever the time."""
        first, found = self._first, [self.lines]
        self._admit(int(first.must_change.sum()), timer.endless())
        people, held = np.flatnonzero(first.broken), first.current._replace(forfeit=first.broken * 1.0)
        for _ in range(_OWN_TRIES):
            lines, refused = self.pricer.additions(people, held, np.empty(0, int), 2 * len(people))
            found.append(lines)
            if not refused or not len(people := np.setdiff1d(people, lines.people)):
                break
        self._store(Lines.join(found).distinct())
        self._choose(self.best.take(~first.must_change), self.lines, timer.endless())
        if not timer.over():
            self._solve(self.pricer.admitted, _FIRST_ROUNDS, timer.part(0.2))

    def widen(self, timer: Timer) -> None:
        """Let in as many neighbours as there is time for. Fill open seats with them, and solve for all at once."""
        self._admit(len(self.group.people), timer.part(0.3))
        self._fill(self.pricer.admitted, timer.part(0.4))
        if not timer.over():
            self._duals = self._solve(self.pricer.admitted, _ROUNDS, timer.part(1), may_give_up=True)

    def improve(self, timer: Timer, free: Array) -> None:
        """Solve some of the changed people again, until the time or the gains end.

        All who are unchanged join them, or only some where the solve for everyone gave up.
        """
        failures, count, weights = 0, 0, self.pricer.weights
        while not timer.over() and (failures < _PATIENCE or timer.limit < np.inf):
            before, size = self.objective, int(_NEIGHBOURHOOD * self._rng.uniform(0.5, 2.5))
            self._admit(_AT_A_TIME, timer)
            chosen = related(self.group, self.best, self.lines, self._duals, weights, size, self._rng)
            chosen |= ~self.best.changed & (self._is_easy | (self._rng.random(len(free)) * len(free) < 2 * size))
            self._solve(chosen & free & self.pricer.admitted, _FEW_ROUNDS, timer)
            self._fill(free, timer, 1)
            failures = 0 if self.objective < before - 1e-6 else failures + 1
            self.is_rushed &= (count := count + 1) < _UNRUSHED

    def alternative(self, start: Lines, weights: Weights, free: Array, timer: Timer) -> Lines:
        """The best under other weights, where only the `free` may differ from the first lines."""
        self.pricer.reweigh(weights)
        self._tell = lambda _: None
        self.best = start if (start.keys == self._first.solution.keys)[~free].all() else self._first.solution
        self._choose(self.best.take(~free), self.lines, timer.part(0.2))
        self._solve(free & self.pricer.admitted, _ROUNDS, timer.part(0.7), may_give_up=True)
        self.improve(timer, free)
        return self.best

    def _admit(self, count: int, timer: Timer) -> None:
        while count > 0 and len(self._waiting) and not timer.over():
            taken = min(count, _AT_A_TIME)
            self.pricer.admit(self._waiting[:taken])
            self._waiting, count = self._waiting[taken:], count - taken

    def _fill(self, free: Array, timer: Timer, passes: int = _FILLS) -> None:
        """Offer the open seats, a few at a time, to all who could add them. Those with no legal line try again too."""
        seats, people = self.group.seats, np.flatnonzero(free)
        for _ in range(passes):
            left = np.flatnonzero(self.best.left_open(seats))
            if timer.over() or not (len(left) or self.best.forfeit.any()):
                return
            wanted = self._rng.permutation(left)[: self._rng.integers(_FEW_SEATS // 2, _FEW_SEATS * 2)]
            lines, refused = self.pricer.additions(people, self.best, wanted, _MOST_OFFERS)
            if not lines.size + refused and len(wanted) == len(left):
                return
            if lines.size:
                takers = np.isin(self.best.people, lines.people)
                self._choose(self.best.take(~takers), Lines.join([lines, self.best]), timer)
                self._store(Lines.join([self.lines, lines]).distinct())

    def _choose(self, fixed: Lines, lines: Lines, timer: Timer) -> None:
        """Complete the fixed lines by branch and bound, and keep the result if it is no worse."""
        seats, weights, brief = self.group.seats, self.pricer.weights, timer.lasting(np.clip(timer.left, 0.3, 5))
        solution, _ = complete(seats, fixed, lines, weights, brief, most_nodes=50)
        if solution and objective_of(self.group, solution, weights) <= self.objective:
            self.best = solution
            self._tell(solution)

    def _solve(self, free: Array, rounds: int, timer: Timer, may_give_up: bool = False) -> Array:
        """Column generation for the free people, and a dive. Gives the LP's duals.

        It `may_give_up` if the engine refuses most of what pricing finds, or if the rounds are too slow for the time.
        """
        if not (free := free | (self.group.unplaced & self._first.broken)).any():
            return self._duals
        master, values = Master(self.pricer, self.lines, self.best.take(~free), self._duals), list[float]()
        found, scale, wasted = [self.lines], self.pricer.scale, 0
        while len(values) < rounds and not timer.over(0.5):
            found.append(master.trim())
            master.relax()
            new, refused = master.price()
            values.append(master.value)
            wasted, is_slow = wasted + refused - new // 2, timer.seconds * _FEWEST_ROUNDS > len(values) * timer.limit
            if may_give_up and (wasted > _MOST_WASTED or (is_slow and len(values) > 2)):
                self._is_easy = False
                return self._duals
            if len(values) > 3 and master.is_settled and np.ptp(values[-4:]) < 0.1 * scale:
                break
        master.relax()
        duals: Array = master.duals.copy()
        found.append(master.lines)
        if master.value < self.objective - 1e-3 * scale:
            self._dive(master, timer, found)
        self._store(Lines.join(found).distinct())
        return duals

    def _dive(self, master: Master, timer: Timer, found: list[Lines]) -> None:
        """Fix the changed lines that the LP likes best, and price again, until little is left for branch and bound."""
        scale, pace = self.pricer.scale, 0.0
        while (weight := master.x * master.lines.changed)[weight < 0.95].sum() >= _UNDECIDED and not timer.over():
            # `pace` is the time that the last step took. The steps grow so that the dive ends in time.
            began, share = timer.seconds, max(_STEP, min(3 * pace / max(timer.left, 1e-3), 0.5))
            count = max(int((weight > 0.8).sum()), int(share * weight.sum()), 1)
            master.fix(np.argsort(-weight, kind="stable")[:count])
            for _ in range(_DIVE_ROUNDS):
                master.relax()
                master.price()
            master.relax()
            found.append(master.lines)
            pace = timer.seconds - began
            if master.value > self.objective + scale:
                return
        near = master.lines.take((master.reduced < 2 * scale) | (master.lines.new == 0))
        self._choose(master.fixed, Lines.join([near, self.best]).distinct(), timer)

    def _store(self, lines: Lines) -> None:
        if lines.size > _MOST_LINES:
            reduced = lines.charges(self.pricer.weights) - lines.total(self._duals)
            kept = lines.take(np.argsort(reduced)[: _MOST_LINES * 3 // 4])
            lines = Lines.join([self._first.lines, self.best, kept]).distinct()
        self.lines = lines
