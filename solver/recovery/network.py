"""What can follow what, and about what it costs, as the pairing search learns that from the engine's previews.

None of it is trusted. It only steers pricing, and the engine judges every line.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from legality import airports_of
from legality.stream import Batch, ContinuationSession, Piece, Preview
from solver.pairing.model.problem import Problem
from solver.pairing.network.connections import Arcs, connect
from solver.pairing.network.duties import Duties
from solver.pairing.network.duty_surrogate import fit_surrogate, random_duties
from solver.recovery.group import Group
from solver.running.ragged import Array, grid, has, keys_of, totals

# Connections are asked about up to so many minutes. A longer one is taken to be a rest.
_ASKED, _MOST_PREVIEWS, _LAYOVERS = 18 * 60, 1_500_000, 3000
# Reports within so many minutes of one another are alike.
_ALIKE, _DAY = 15, 24 * 60
# So few duties say little of the limits. These sizes then stand in, until refusals teach better.
_ENOUGH_DUTIES, _GENEROUS = 1000, [8, 600, 840, 840]
NEVER = 10**8


class Network(NamedTuple):
    """Legs by departure, between *stations*: airports, with those of one base as one. The count of legs means none.

    `onward` is the first leg from where each lands, `later` the next from where it leaves, and `rested[base]` the first
    that may follow a rest. That takes `rest[base, station]`, and at least the duty's span plus `owed`. A report is
    `brief` before a departure. Duties whose first legs are `alike` report at one place and time of day. They share the
    most that may be `flown`, and by sectors the longest `span` to an operated arrival. The last of each is for a duty
    under way. Costs are for each `move`, and for each duty and layover and their minutes.
    """

    departure: Array
    arrival: Array
    origin: Array
    destination: Array
    sit_starts: Array
    sit_targets: Array
    onward: Array
    later: Array
    rested: Array
    rest: Array
    brief: Array
    alike: Array
    flown: Array
    span: Array
    move: Array
    most_legs: int
    longest_duty: int
    longest_layover: int
    owed: int
    a_duty: float
    duty_minute: float
    a_layover: float
    layover_minute: float


class Stations:
    """A number for each airport, or base."""

    def __init__(self, bases: Sequence[str]) -> None:
        self._first = {airport: airports_of(base)[0] for base in bases for airport in airports_of(base)}
        self.numbers: dict[str, int] = {}

    def __getitem__(self, code: str) -> int:
        airport = airports_of(code)[0]
        return self.numbers.setdefault(self._first.get(airport, airport), len(self.numbers))


class _AsBases:
    """A session whose people from the `first` on stand for the bases, as the pairing search expects."""

    def __init__(self, session: ContinuationSession, first: int) -> None:
        self._session, self._first = session, first

    def preview(self, batch: Batch, piece: Piece, *, fresh: bool = False) -> Future[Preview]:
        piece = Piece.DUTY if piece in (Piece.FIRST_DUTY, Piece.LAST_DUTY) else piece
        return self._session.preview(batch._replace(bases=batch.bases + self._first), piece, fresh=fresh)


def build_network(group: Group, stations: Stations, usual: Batch, rng: np.random.Generator) -> Network:
    """`usual` are duties that are known to be legal."""
    problem = _by_base(group)
    departure, arrival = problem.departure.astype(np.int32), problem.arrival.astype(np.int32)
    origin, destination = (
        np.array([stations[getattr(leg, end)] for leg in problem.legs], np.int32) for end in ("origin", "destination")
    )
    sits, rests, _ = connect(problem, _MOST_PREVIEWS, rng)
    duties = random_duties(problem, sits, False, rng)
    accounts = duties.shares[:, : len(problem.outline.accounts)]
    account = int(accounts.sum(axis=0).argmax()) if accounts.size else None
    surrogate = fit_surrogate(
        problem, duties, np.zeros(len(accounts)) if account is None else accounts[:, account], rng
    )
    a_duty, flown, ridden, deadhead, duty_minute = np.where(surrogate.planes[0] > 1e-6, surrogate.planes[0], 0.0)
    is_small = len(np.unique(keys_of(duties.batch))) < _ENOUGH_DUTIES
    sizes = [_sizes(problem, it) for it in (duties.batch, usual)] + [_GENEROUS] * is_small
    legs, most_flown, longest, operating = np.max(sizes, axis=0).tolist()
    gaps, is_away = departure[rests.targets] - arrival[rests.sources], problem.ends[rests.sources] == 0
    a_layover, layover_minute = _layover_rates(rests, gaps, is_away, account)
    rest, brief = _rests(problem, rests, gaps, (origin, destination, len(stations.numbers)))
    sorts, alike = np.unique(
        origin * _DAY + (departure + int(problem.epoch) - brief) % _DAY // _ALIKE, return_inverse=True
    )

    def first_from(places: Array, times: Array) -> Array:
        order = np.append(np.argsort(origin, kind="stable"), len(origin))
        keys = origin[order[:-1]].astype(np.int64) * NEVER + departure[order[:-1]]
        found = order[keys.searchsorted(places.astype(np.int64) * NEVER + times)]
        return np.where(np.append(origin, -1)[found] == places, found, len(origin)).astype(np.int32)

    return Network(
        departure=departure,
        arrival=arrival,
        origin=origin,
        destination=destination,
        sit_starts=sits.starts,
        sit_targets=sits.targets,
        onward=first_from(destination, arrival),
        later=_later(origin),
        rested=np.array([first_from(destination, arrival + row[destination]) for row in rest]),
        rest=rest,
        brief=brief,
        alike=np.append(alike, len(sorts)).astype(np.int32),
        flown=np.full(len(sorts) + 1, most_flown, np.int32),
        span=np.full((len(sorts) + 1, legs + 1), operating, np.int32),
        move=np.column_stack((flown * problem.block, deadhead + ridden * problem.block)).ravel(),
        most_legs=legs,
        longest_duty=longest,
        longest_layover=_longest_layover(problem, first_from, destination, rng),
        owed=_owed(problem, duties),
        a_duty=float(a_duty),
        duty_minute=float(duty_minute),
        a_layover=a_layover,
        layover_minute=layover_minute,
    )


def _by_base(group: Group) -> Problem:
    problem = copy(group.problem)
    session: Any = _AsBases(group.session, len(group.people))
    problem.session = session
    problem.outline = replace(problem.outline, longest_connection=min(problem.outline.longest_connection, _ASKED))
    return problem


def _sizes(problem: Problem, duties: Batch) -> list[int]:
    """The most legs, minutes flown and minutes from end to end, and the last of these without a closing deadhead."""
    first, last = duties.moves[duties.offsets[:-1]], duties.moves[duties.offsets[1:] - 1]
    span = problem.arrival[last >> 1] - problem.departure[first >> 1]
    flown = totals(duties, problem.block[duties.moves >> 1] * (duties.moves & 1 == 0))
    return [int(each.max(initial=1)) for each in (np.diff(duties.offsets), flown, span, span[last & 1 == 0])]


def _rests(problem: Problem, arcs: Arcs, gaps: Array, stations: tuple[Array, Array, int]) -> tuple[Array, Array]:
    """The least minutes from an arrival to a departure after a rest, by base and station, and each leg's briefing."""
    (origin, destination, count), legs = stations, np.arange(len(problem.legs))
    rest, brief = np.full((len(problem.bases), count), NEVER), np.full(len(legs), NEVER)
    for base, row in enumerate(rest):
        allowed, alone = (
            has(arcs.bases, np.array(base)),
            problem.preview(grid(2 * legs[:, None], base), Piece.DUTY),
        )
        np.minimum.at(row, destination[arcs.sources[allowed]], gaps[allowed])
        row[row == NEVER] = gaps.min(initial=_ASKED)
        before, after = np.full((2, count), NEVER)
        own = np.clip(problem.departure + problem.epoch - alone.report, 0, _ASKED).astype(int)
        np.minimum.at(before, origin, own)
        np.minimum.at(after, destination, np.clip(alone.ready - problem.epoch - problem.arrival, 0, NEVER).astype(int))
        np.maximum(row, before + after, out=row, where=before + after < NEVER)
        np.minimum(brief, own, out=brief)
    return rest.astype(np.int32), brief.astype(np.int32)


def _later(origin: Array) -> Array:
    order, later = np.argsort(origin, kind="stable"), np.full(len(origin), len(origin), np.int32)
    same = origin[order[1:]] == origin[order[:-1]]
    later[order[:-1][same]] = order[1:][same]
    return later


def _owed(problem: Problem, duties: Duties) -> int:
    """The least by which the time from a duty's last arrival to the next departure exceeds its span."""
    first, last = problem.departure[duties.first], problem.arrival[duties.last]
    brief = np.clip(first - duties.report, 0, None).min(initial=_ASKED)
    return int(brief + np.clip(duties.ready - last - (last - first), -NEVER, None).min()) if len(first) else -NEVER


def _longest_layover(
    problem: Problem, first_from: Callable[[Array, Array], Array], destination: Array, rng: np.random.Generator
) -> int:
    """By a sample of connections away from base, of up to four days."""
    sources = rng.integers(len(destination), size=_LAYOVERS)
    targets = first_from(
        destination[sources], problem.arrival[sources].astype(int) + rng.integers(_ASKED, 5760, _LAYOVERS)
    )
    pairs = np.column_stack((sources, targets))[(targets < len(destination)) & (problem.ends[sources] == 0)]
    possible = problem.preview(grid(2 * pairs), Piece.CONNECTION).possible
    gaps = problem.departure[pairs[:, 1]] - problem.arrival[pairs[:, 0]]
    refused = gaps[gaps > gaps[possible].max(initial=0)]
    return int(refused.min()) - 1 if len(refused) else NEVER


def _layover_rates(rests: Arcs, gaps: Array, is_away: Array, account: int | None) -> list[float]:
    """What a layover costs, and each minute of it."""
    if account is None or not is_away.any():
        return [0.0, 0.0]
    features = np.column_stack((np.ones(is_away.sum()), gaps[is_away]))
    return [*map(float, np.linalg.lstsq(features, rests.shares[is_away, account])[0].clip(0))]
