"""Finding lines of negative reduced cost, and having the engine judge them."""

from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from legality.stream import Batch, Status
from solver.recovery.duty_limits import too_large
from solver.recovery.first_lines import FirstLines
from solver.recovery.group import Group
from solver.recovery.labels import NONE, cheapest_lines
from solver.recovery.lines import Lines, lines_of
from solver.recovery.refusals import Refusals
from solver.recovery.request import Weights
from solver.recovery.seats import NO_ROW
from solver.recovery.starts import Starts
from solver.running.ragged import Array, joined, offsets_of, owners_of

# People in one call of the kernel, searches before the engine judges, and the most lines that it gets in a round.
_AT_A_TIME, _SCREENINGS, _MOST_JUDGED = 16, 3, 400


class _Offer(NamedTuple):
    """For each of the people's `kinds` and each leg: the seat that they would take, and what they gain by it."""

    kinds: Array
    rows: Array
    gains: Array


class Pricer:
    """Only people who are `admitted` are priced. `scale` is about what a small change costs."""

    def __init__(self, group: Group, first: FirstLines, rng: np.random.Generator, threads: Executor) -> None:
        self.group, self._broken, self._threads, self.weights = group, first.broken, threads, group.request.weights
        self._starts = Starts(group, first.broken, rng)
        self.network, self._people = self._starts.network, self._starts.people
        self.admitted, self._offsets = np.zeros(len(group.people), bool), first.idle_cost + self.weights.change
        small_change = self.weights.change + 2 * self.weights.leg
        self.scale = float(max(small_change, self.network.move.mean(), group.problem.uncovered.mean() / 50, 1e-3))
        self._refusals = Refusals(group, self.network, self._people, self.scale)
        self._refusals.allow(group.current.take(~first.broken))

    def admit(self, people: Array) -> None:
        """Learn from the engine which moves each of these people may have, and which may come first."""
        people = people[~self.admitted[people] & ~self.group.unplaced[people]]
        batch = joined([*self._threads.map(lambda person: self._starts.admit(person, self.weights), people.tolist())])
        self._refusals.remember_dead(batch, self.group.problem.judge(batch, prefixes=False))
        self.admitted[people] = True

    def reweigh(self, weights: Weights) -> None:
        for person in np.flatnonzero(self.admitted).tolist():
            is_new = ~self.group.is_own(np.array(person), np.arange(self._people.prices.shape[1]))
            self._people.prices[person] += (weights.leg - self.weights.leg) * is_new
        self._offsets += weights.change - self.weights.change
        self.weights = weights

    def price(self, people: Array, duals: Array, below: Array) -> tuple[Lines, int]:
        """Legal lines that seem to cost under their person's `below`, less the duals, and how many were refused.

        A row that is closed has a dual of minus infinity.
        """
        seats, padded, legs = self.group.seats, np.append(duals, -np.inf), np.arange(len(self.group.window.legs))
        rows = np.array([own[padded[own].argmax(axis=0), legs] for own in seats.choices])
        gains = padded[rows] + [np.append(duals, 0.0)[caps].sum(axis=0) for caps in seats.caps]
        return self._lines(people[self.admitted[people]], _Offer(seats.kind, rows, gains), below, _MOST_JUDGED)

    def additions(self, people: Array, held: Lines, wanted: Array, most: int) -> tuple[Lines, int]:
        """Lines in which people keep what they can of the seats that they `held`, and add some that are `wanted`.

        Only the `most` promising are judged. It also gives how many were refused.
        """
        seats, legs, people = self.group.seats, len(self.group.window.legs), people[self.admitted[people]]
        prices = np.append(self.weights.seat * np.where(seats.is_seat, seats.price, 0.0), -np.inf)
        others = np.array([np.where(np.isin(own, wanted), own, NO_ROW).max(axis=0) for own in seats.choices])
        rows, kinds, own = (
            others[seats.kind[people]].reshape(-1, legs),
            np.zeros_like(seats.kind),
            held.rows.take(people),
        )
        kinds[people], is_seat = np.arange(len(people)), seats.is_seat[own.moves]
        rows[owners_of(own)[is_seat], seats.leg[own.moves[is_seat]]] = own.moves[is_seat]
        # A line must beat the one that its person has, unless that is illegal.
        below = np.where(held.forfeit > 0, np.inf, held.charges(self.weights) - held.total(prices) - 0.1 * self.scale)
        return self._lines(people, _Offer(kinds, rows, prices[rows]), below, most)

    def _lines(self, people: Array, offer: _Offer, below: Array, most: int) -> tuple[Lines, int]:
        batch, values = self._screened(people, offer, below - self._offsets)
        if batch.size > most:
            # Each person's best comes before anyone's second.
            is_later = np.isin(np.arange(batch.size), np.unique(batch.bases, return_index=True)[1], invert=True)
            best = np.sort(np.lexsort((values + (self._offsets - below)[batch.bases], is_later))[:most])
            batch, values = batch.take(best), values[best]
        verdicts, operated, owners = self.group.problem.judge(batch), batch.moves & 1 == 0, owners_of(batch)
        places = offer.kinds[batch.bases[owners]], batch.moves >> 1
        lines = lines_of(self.group, batch, verdicts.cost, offer.rows[places][operated])
        # What the network does not know of a person's cost is taken to be as on their last line.
        earned = np.bincount(owners[operated], offer.gains[places][operated], batch.size)
        true = lines.charges(self.weights) + self.weights.change * ~lines.changed - earned
        is_plain = np.bincount(owners, self._people.doubts[batch.bases[owners], batch.moves >> 1], batch.size) == 0
        known = np.flatnonzero(np.isfinite(verdicts.cost) & is_plain)[::-1]
        self._offsets[batch.bases[known]] = (true - values)[known]
        is_legal = verdicts.status == Status.LEGAL
        self._refusals.allow(batch.take(is_legal))
        if len(refused := np.flatnonzero(~is_legal)):
            self._refusals.learn(batch, verdicts, refused)
        return lines.take(is_legal & self.group.keeps_notice(batch, self._broken)), len(refused)

    def _screened(self, people: Array, offer: _Offer, below: Array) -> tuple[Batch, Array]:
        """A preview is far cheaper than a verdict, so those whose lines hold too large a duty search again first."""
        kept = list[tuple[Batch, Array]]()
        for _ in range(_SCREENINGS):
            batch, values = self._search(people, offer, below[people])
            is_new = ~self.group.is_own(batch.bases[owners_of(batch)], batch.moves)
            fails = too_large(self.group.problem, self.network, batch, self._refusals.gaps(batch)[1], is_new)
            kept.append((batch.take(~fails), values[~fails]))
            if not len(people := np.setdiff1d(batch.bases[fails], batch.bases[~fails]).astype(people.dtype)):
                break
        return joined([each for each, _ in kept]), np.concatenate([each for _, each in kept])

    def _search(self, people: Array, offer: _Offer, below: Array) -> tuple[Batch, Array]:
        def search(part: slice) -> tuple[Array, Array]:
            known = self.network, self._people, self._refusals.no_goods
            return cheapest_lines(*known, people[part], offer.gains, offer.kinds, below[part], self.scale / 2)

        parts = [slice(at, at + _AT_A_TIME) for at in range(0, max(len(people), 1), _AT_A_TIME)]
        moves, values = map(np.concatenate, zip(*self._threads.map(search, parts), strict=True))
        moves, owners = moves[values < np.inf], people[np.nonzero(values < np.inf)[0]]
        batch = Batch(moves[moves != NONE], offsets_of((moves != NONE).sum(axis=1)), owners.astype(np.int32))
        return batch, values[values < np.inf]
