"""What pricing learns from the lines that the engine refuses, whatever the rule."""

from collections import Counter

import numpy as np

from legality.stream import Batch, Judgement, Status
from solver.pairing.pricing.no_goods import NoGoods
from solver.recovery.duty_limits import Rests
from solver.recovery.group import Group
from solver.recovery.labels import BASE, FIRST, GOES_ON, HOME, NONE, SINCE, People
from solver.recovery.network import Network
from solver.running.ragged import Array, keys_of, owners_of

# Each move that may have caused a refusal costs this share of the scale more, and loses this share of its profit.
_SURCHARGE, _DOUBT = 0.15, 0.4
# So many lines must die after one prefix before no duty may end with it.
_DEATHS = 4


class Refusals:
    """It keeps the `no_goods`, and changes the network's rests and the people's prices, doubts and limits."""

    def __init__(self, group: Group, network: Network, people: People, scale: float) -> None:
        self.group, self.network, self._people, self.scale = group, network, people, scale
        self.no_goods, self._deaths = NoGoods(), Counter[int]()
        self._rests = Rests(network, people.start[:, [BASE, HOME]])

    def allow(self, legal: Batch) -> None:
        self._rests.allow(*self._duty_starts(legal))

    def remember_dead(self, batch: Batch, verdicts: Judgement) -> None:
        self.no_goods = self.no_goods.plus(batch, verdicts, np.flatnonzero(verdicts.status == Status.DEAD))

    def learn(self, batch: Batch, verdicts: Judgement, refused: Array) -> None:
        """Never offer them again, and steer away from lines like them."""
        self.no_goods, begins = self.no_goods.plus(batch, verdicts, refused), self.gaps(batch)[1]
        is_new, net, own = ~self.group.is_own(batch.bases[owners_of(batch)], batch.moves), self.network, self._people
        lasts = (batch.offsets[:-1] + verdicts.dead - 1)[verdicts.dead > 0]
        self._forbid_rests(batch, verdicts, lasts[begins[lasts]])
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

    def _forbid_rests(self, batch: Batch, verdicts: Judgement, lasts: Array) -> None:
        """Where line after line dies as the next duty begins, the fault is taken to lie in the duty before."""
        rows = owners_of(batch)[lasts]
        prefixes = batch.take(rows := rows[verdicts.dead[rows] > 1], verdicts.dead[rows] - 1)
        self._deaths.update(keys := keys_of(prefixes).tolist())
        if len(blamed := np.flatnonzero([self._deaths[key] >= _DEATHS for key in keys])):
            nothing = np.zeros(prefixes.size, np.int32)
            marks = Judgement(nothing.astype(np.uint8), np.full(prefixes.size, GOES_ON), nothing)
            self.no_goods = self.no_goods.plus(prefixes, marks, blamed)

    def gaps(self, batch: Batch) -> tuple[Array, Array]:
        """The minutes on the ground before each move, and whether it begins a duty as the network sees it."""
        net, legs, starts = self.network, batch.moves >> 1, self._people.start[batch.bases[owners_of(batch)]]
        is_first = np.isin(np.arange(len(legs)), batch.offsets)
        gaps = net.departure[legs] - np.where(is_first, starts[:, SINCE], net.arrival[np.roll(legs, 1)])
        return gaps, (gaps >= net.rest[starts[:, BASE], net.origin[legs]]) | (is_first & (starts[:, FIRST] == NONE))

    def _duty_starts(self, batch: Batch, among: Array | None = None) -> tuple[Array, Array, Array]:
        """The person, the leg and the minutes since the last arrival, for moves that follow a rest."""
        gaps, begins = self.gaps(batch)
        places = np.setdiff1d(np.flatnonzero(begins), batch.offsets)
        places = places if among is None else np.intersect1d(places, among)
        return batch.bases[owners_of(batch)[places]], batch.moves[places] >> 1, gaps[places]
