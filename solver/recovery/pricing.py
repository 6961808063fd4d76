"""Finding lines of negative reduced cost, having the engine judge them, and learning from those that it refuses."""

from concurrent.futures import Executor
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from legality.stream import Batch, Judgement, Piece, Status
from solver.pairing.pricing.no_goods import NoGoods
from solver.recovery.duty_limits import Rests, too_large
from solver.recovery.first_lines import FirstLines
from solver.recovery.group import Group
from solver.recovery.labels import BASE, FIRST, GOAL, HOME, NONE, SINCE, STATION, People, cheapest_lines
from solver.recovery.lines import Lines, lines_of
from solver.recovery.network import Stations, build_network
from solver.recovery.request import Weights
from solver.recovery.seats import NO_ROW
from solver.running.ragged import Array, grid, joined, offsets_of, owners_of

# The price that makes a line keep a leg which it is too late to take away.
_BINDING = 1e6
# First moves are put to the engine ahead if they leave within so many minutes.
_FIRST_MOVES = 14 * 60
# Each move that may have caused a refusal costs this share of `scale` more, and loses this share of its profit.
_SURCHARGE, _DOUBT = 0.15, 0.4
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
        count, legs, stations = len(group.people), len(group.window.legs), Stations(group.problem.bases)
        places = [(stations[group.starts[at].airport], stations[group.rosters[at].base]) for at in range(count)]
        barriers, goals = zip(*(self._barriers(person, stations) for person in range(count)), strict=True)
        usual = [
            start.current[head:stop]
            for start in (group.starts[person] for person in np.flatnonzero(~first.broken).tolist())
            for head, stop in pairwise(start.current_duties)
            if head < stop
        ]
        self.network = build_network(group, stations, Batch.of(usual, 0), rng)
        starts = [self._start(person, *places[person], goals[person]) for person in range(count)]
        self._people = People(
            start=np.array(starts, np.int32),
            # The system commits these pages only as people are admitted.
            prices=np.zeros((count, 2 * legs), np.float32),
            endings=np.zeros((count, legs), np.float32),
            doubts=np.zeros((count, legs), np.float32),
            latest=np.zeros((count, legs + 1), np.int32),
            barrier_starts=offsets_of(np.array([*map(len, barriers)])),
            barriers=np.array([each for own in barriers for each in own], np.int32).reshape(-1, 3),
        )
        self.admitted, self._no_goods = np.zeros(count, bool), NoGoods()
        self._offsets = first.idle_cost + self.weights.change
        self._rests = Rests(self.network, self._people.start[:, [BASE, HOME]])
        self._rests.allow(*self._duty_starts(group.current.take(~first.broken)))
        usual_costs = (
            self.weights.change + 2 * self.weights.leg,
            self.network.move.mean(),
            group.problem.uncovered.mean() / 50,
        )
        self.scale = float(max(*usual_costs, 1e-3))

    def admit(self, people: Array) -> None:
        """Learn from the engine which moves each of these people may have, and what they would cost."""
        group, net, own = self.group, self.network, self._people
        people, firsts = people[~self.admitted[people] & ~group.unplaced[people]], []
        for person, moves in zip(people.tolist(), self._threads.map(self._offers, people.tolist()), strict=True):
            start, is_own = own.start[person], group.is_own(np.array(person), moves)
            is_bound = is_own & (net.departure[moves >> 1] < group.earliest) & ~self._broken[person]
            own.prices[person] = np.inf
            own.prices[person, moves] = net.move[moves] + self.weights.leg * ~is_own - _BINDING * is_bound
            soon = net.departure[moves >> 1] < max(start[SINCE], group.earliest) + _FIRST_MOVES
            firsts.append(grid(moves[soon & (net.origin[moves >> 1] == start[STATION])][:, None], person))
        if (batch := joined(firsts)).size:
            found = group.problem.judge(batch, prefixes=False)
            self._no_goods = self._no_goods.plus(batch, found, np.flatnonzero(found.status == Status.DEAD))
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
        self._rests.allow(*self._duty_starts(batch.take(is_legal)))
        if len(refused := np.flatnonzero(~is_legal)):
            self._learn(batch, verdicts, refused)
        return lines.take(is_legal & self.group.keeps_notice(batch, self._broken)), len(refused)

    def _screened(self, people: Array, offer: _Offer, below: Array) -> tuple[Batch, Array]:
        """A preview is far cheaper than a verdict, so those whose lines hold too large a duty search again first."""
        kept = list[tuple[Batch, Array]]()
        for _ in range(_SCREENINGS):
            batch, values = self._search(people, offer, below[people])
            is_new = ~self.group.is_own(batch.bases[owners_of(batch)], batch.moves)
            fails = too_large(self.group.problem, self.network, batch, self._gaps(batch)[1], is_new)
            kept.append((batch.take(~fails), values[~fails]))
            if not len(people := np.setdiff1d(batch.bases[fails], batch.bases[~fails]).astype(people.dtype)):
                break
        return joined([each for each, _ in kept]), np.concatenate([each for _, each in kept])

    def _gaps(self, batch: Batch) -> tuple[Array, Array]:
        """The minutes on the ground before each move, and whether it begins a duty as the network sees it."""
        net, legs, starts = self.network, batch.moves >> 1, self._people.start[batch.bases[owners_of(batch)]]
        is_first = np.isin(np.arange(len(legs)), batch.offsets)
        gaps = net.departure[legs] - np.where(is_first, starts[:, SINCE], net.arrival[np.roll(legs, 1)])
        return gaps, (gaps >= net.rest[starts[:, BASE], net.origin[legs]]) | (is_first & (starts[:, FIRST] == NONE))

    def _duty_starts(self, batch: Batch, among: Array | None = None) -> tuple[Array, Array, Array]:
        """The person, the leg and the minutes since the last arrival, for moves that follow a rest."""
        gaps, begins = self._gaps(batch)
        places = np.setdiff1d(np.flatnonzero(begins), batch.offsets)
        places = places if among is None else np.intersect1d(places, among)
        return batch.bases[owners_of(batch)[places]], batch.moves[places] >> 1, gaps[places]

    def _search(self, people: Array, offer: _Offer, below: Array) -> tuple[Batch, Array]:
        def search(part: slice) -> tuple[Array, Array]:
            known = self.network, self._people, self._no_goods
            return cheapest_lines(*known, people[part], offer.gains, offer.kinds, below[part], self.scale / 2)

        parts = [slice(at, at + _AT_A_TIME) for at in range(0, max(len(people), 1), _AT_A_TIME)]
        moves, values = map(np.concatenate, zip(*self._threads.map(search, parts), strict=True))
        moves, owners = moves[values < np.inf], people[np.nonzero(values < np.inf)[0]]
        batch = Batch(moves[moves != NONE], offsets_of((moves != NONE).sum(axis=1)), owners.astype(np.int32))
        return batch, values[values < np.inf]

    def _learn(self, batch: Batch, verdicts: Judgement, refused: Array) -> None:
        """Never offer them again, and steer away from lines like them."""
        self._no_goods, begins = self._no_goods.plus(batch, verdicts, refused), self._gaps(batch)[1]
        is_new, net, own = ~self.group.is_own(batch.bases[owners_of(batch)], batch.moves), self.network, self._people
        lasts = (batch.offsets[:-1] + verdicts.dead - 1)[verdicts.dead > 0]
        is_rest = self._rests.refuse(*self._duty_starts(batch, lasts))
        refused = refused[~np.isin(batch.bases[refused], is_rest)]
        for row in refused[np.unique(batch.bases[refused], return_index=True)[1]].tolist():
            person, dead, start = batch.bases[row], verdicts.dead[row], batch.offsets[row]
            places = np.arange(start, start + dead if dead else batch.offsets[row + 1])
            last, heads = batch.moves[places[-1]], batch.moves[places[begins[places]]]
            if dead and not begins[places[-1]] and not last & 1:
                # The duty is taken to have been too long for this person.
                own.latest[person, heads[-1] >> 1 if len(heads) else -1] = net.arrival[last >> 1] - 1
                continue
            new = batch.moves[places[is_new[places]]][-net.most_legs if dead else 0 :]
            blamed = new if len(new) else batch.moves[places[-2:]]
            own.prices[person, new] += _SURCHARGE * self.scale
            own.doubts[person, blamed >> 1] += _DOUBT * (1 - own.doubts[person, blamed >> 1])

    def _offers(self, person: int) -> Array:
        """The moves that fit round the person's fixed entries. It notes what ending with each leg would cost."""
        net, own, moves = self.network, self._people, self.group.offers(person)
        reports = net.departure - net.brief * ~self.group.is_own(np.array(person), 2 * np.arange(len(net.brief)))
        for start, end, _ in own.barriers[own.barrier_starts[person] : own.barrier_starts[person + 1]].tolist():
            moves = moves[(net.arrival[moves >> 1] <= start) | (reports[moves >> 1] >= end)]
        lasts = moves[net.destination[moves >> 1] == own.start[person, GOAL]][::-1]
        own.endings[person, lasts >> 1] = self.group.problem.preview(
            grid(lasts[:, None], person), Piece.LAST_MOVE
        ).shares[:, 0]
        return moves

    def _barriers(self, person: int, stations: Stations) -> tuple[list[tuple[int, int, int]], int]:
        """Also the station at which their lines end. Nothing is sought beyond fixed flights that move them."""
        found, epoch = list[tuple[int, int, int]](), int(self.group.problem.epoch)
        for entry in self.group.starts[person].fixed:
            station = stations[entry.origin] if entry.origin else NONE
            if entry.origin and station != stations[entry.destination]:
                return [*found, (entry.start - epoch, np.iinfo(np.int32).max, station)], station
            found.append((entry.start - epoch, entry.end - epoch, station))
        return found, stations[self.group.rosters[person].base]

    def _start(self, person: int, station: int, home: int, goal: int) -> list[int]:
        group = self.group
        start, epoch, base = group.starts[person], int(group.problem.epoch), group.rosters[person].base
        duty = [NONE, 0, 0, 0, 0]
        if start.duty:
            began = start.duty.departure or max(start.duty.report + 60, int(group.earliest) + epoch)
            duty = [len(group.window.legs), began - epoch, start.duty.legs, start.duty.legs, start.duty.operated]
        return [*duty, station, start.since - epoch, group.problem.base_number(base) or 0, home, goal]
