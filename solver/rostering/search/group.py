"""A group of people and seats, and how its wishes, penalties and way to award become the annealing's arrays."""

from dataclasses import dataclass, replace

import numpy as np

from solver.rostering.model.facts import overlapping
from solver.rostering.model.local_time import spans_of
from solver.rostering.model.request import RosterSettings, identity, is_placed
from solver.rostering.model.seats import BELOW, NO
from solver.rostering.search import layout
from solver.rostering.search.layout import NOBODY, RosterArrays, lines_of
from solver.rostering.surrogate.instance import Instance
from solver.rostering.surrogate.surrogate import Successors, Surrogate
from solver.running.ragged import Array, offsets_of

# Under fair share, a person who gets nothing weighs this share of the cheapest empty seat, so that cover comes first.
_FAIR = 0.1
# How many times the most junior person's wishes those of the most senior weigh, in the search's first steps.
_SENIOR = 8.0
# An even spread of credit settles ties: it weighs this share of the least wish.
_TIE = 0.1
# Each seat's bidders share this many entries in its list.
_TICKETS = 60
# How many times a favoured seat outweighs any other seat, wish or cost.
_FAVOUR = 20.0


@dataclass(frozen=True, eq=False, slots=True)
class Group:
    """People and seats of one base that have nothing to do with its others, and so are searched apart."""

    instance: Instance
    surrogate: Surrogate
    people: Array  # Their numbers in the base.
    seats: Array
    work: Array  # That of each seat.
    arrays: RosterArrays
    before: Array  # Each seat's holder in the previous rosters.
    has_preferences: bool  # Without any, all rosters that fill the same seats are worth the same.
    favoured: Array  # Whether each seat comes before all others, to make a flight whole.

    @property
    def settings(self) -> RosterSettings:
        return self.instance.base.settings

    @property
    def eligible(self) -> Array:
        """Whether each person's rank, base and period allow each seat, whatever the rules say."""
        seating = self.instance.seating
        takes = seating.takes[self.people][:, seating.rank[self.seats]]
        return np.asarray((takes != NO) & seating.near[self.people][:, self.work])

    @property
    def ids(self) -> list[str]:
        return [self.instance.base.people[each].roster.id for each in self.people.tolist()]

    def favouring(self, weights: Array) -> "Group":
        """The seats that have a weight come before all other seats, wishes and costs, and the heaviest first."""
        arrays, favoured = self.arrays, weights > 0
        if not favoured.any():
            return self
        seats, amounts = arrays.seats.copy(), np.abs(arrays.table[..., : layout.ALONE])
        usual = seats[:, layout.PRICE].max() + amounts[np.isfinite(amounts)].max()
        usual += np.abs(arrays.spans[:, layout.SPAN_POINTS]).max(initial=0)
        seats[:, layout.PRICE] += _FAVOUR * usual * weights / weights[favoured].min()
        seats[:, layout.SIZE] = seats[:, layout.SIZE] / _FAVOUR + weights / weights[favoured].mean()
        return replace(self, arrays=arrays._replace(seats=seats), favoured=favoured)

    def lines(self, owner: Array) -> Array:
        return lines_of(self.arrays, owner)

    def work_on(self, lines: Array) -> Array:
        return np.asarray(np.append(self.work, -1)[lines])


def group_of(instance: Instance, people: Array, seats: Array) -> Group:
    facts, seating, surrogate, settings = instance.facts, instance.seating, instance.surrogate, instance.base.settings
    assert surrogate is not None
    work, rows, takes = seating.work[seats], surrogate.rows[people], seating.takes[people][:, seating.rank[seats]]
    cost, (points, own_points, spans) = surrogate.cost[rows][:, work], _wishes(instance, people)
    allowed, kept = (takes != NO) & np.isfinite(cost), _kept(instance, people)[:, work]
    # Taking a new seat is a change, and keeping an old one saves the change of losing it.
    changes = settings.replanning * settings.change_penalty * (1 - 2 * kept)
    penalty = settings.below_rank_penalty * (takes == BELOW) + changes
    table = np.zeros((len(people), len(seats), layout.ALONE + len(surrogate.models)), np.float32)
    table[..., layout.PENALTY] = np.where(allowed, penalty + _on_days_off(instance, people)[:, work], np.inf)
    table[..., layout.POINTS], table[..., layout.COST] = points[:, work], np.where(allowed, cost, 0)
    table[..., layout.ALONE :], points = surrogate.alone[rows][:, work], table[..., layout.POINTS]
    price, least = facts.price[work], np.where(allowed, cost, np.inf).min(axis=0, initial=np.inf)
    times = facts.report[work], facts.release[work]
    size = price / price.mean() if price.any() else np.ones(len(price))
    wished, fixed, shares = bool(points.any() or any(spans)), instance.fixed[people], instance.shares[people]
    seniority = np.argsort(np.argsort([instance.base.people[each].seniority for each in people]))
    weights, evenness = _weights(settings, seniority, points * allowed, spans, own_points, price, wished)
    places, counted, limits = _teams(instance, surrogate.successors, people, work)
    bidders, bidders_at = _bidders(np.where(allowed, points - np.where(kept, penalty, 0), 0))
    arrays = RosterArrays(
        seats=np.column_stack((*times, price, facts.credit[work], facts.nights[work], least, size)),
        places=places,
        table=table,
        people=np.column_stack((weights, own_points, fixed[:, 0], shares[:, 0], shares[:, 1] - fixed[:, 1], seniority)),
        spans=np.array([span for own in spans for span in own], float).reshape(-1, 4),
        spans_at=offsets_of(np.array([*map(len, spans)])),
        bidders=bidders,
        bidders_at=bidders_at,
        counted=counted,
        limits=limits,
        credit_weight=4 * evenness / max(float(shares[:, 0].mean()), 60.0) ** 2,
        nights_weight=0.5 * evenness / max(float(shares[:, 1].mean()), 2.0) ** 2,
        longest=_longest(*times),
        links=surrogate.successors.links,
        amounts=np.ascontiguousarray(surrogate.amounts[work]),
        models=surrogate.models,
        origin=np.ascontiguousarray(surrogate.origin[rows], float),
        idle=np.ascontiguousarray(surrogate.idle[rows], float),
        curvature=surrogate.curvature,
        centre=surrogate.centre,
    )
    dearest = np.where(allowed, cost + penalty, -np.inf).max(axis=0, initial=-np.inf)
    costs_vary = surrogate.cost_error or (dearest > least + 1e-5 * (1 + np.abs(least))).any()
    before, has_preferences = _holders(kept & allowed, work, takes), wished or costs_vary or settings.award == "fair"
    return Group(
        instance, surrogate, people, seats, work, arrays, before, bool(has_preferences), np.zeros(len(seats), bool)
    )


def _wishes(instance: Instance, people: Array) -> tuple[Array, Array, list[list[tuple[float, ...]]]]:
    """Each person's points for each item of work, those for what they have already, and their spans."""
    points, spans = np.zeros((len(people), len(instance.base.work))), []
    for row, person in zip(points, people.tolist(), strict=True):
        own, busy = [], instance.facts.busy[person]
        for target in instance.targets[person]:
            row[list(target.work)] += target.wish.points
            is_credit = target.wish.wish == "credit"
            if target.span and (is_credit or not overlapping([target.span], busy).any()):
                own.append((float(is_credit), *target.span, target.wish.points))
        spans.append(own)
    held = [row[list(instance.base.held[person])].sum() for row, person in zip(points, people.tolist(), strict=True)]
    return points, np.array(held), spans


def _kept(instance: Instance, people: Array) -> Array:
    """Whether each person's previous roster has each item of work."""
    base = instance.base
    kept, numbers = np.zeros((len(people), base.shared), bool), {}
    if base.settings.replanning:
        numbers = {identity(work): number for number, work in enumerate(base.work[: base.shared])}
    for row, person in zip(kept, people.tolist(), strict=True):
        if before := base.people[person].before:
            had = (*map(identity, before.pairings), *map(identity, before.activities))
            row[[numbers[each] for each in had if each in numbers]] = True
    return kept


def _on_days_off(instance: Instance, people: Array) -> Array:
    """Work on a day that was published as off is one more change."""
    base = instance.base
    found = np.zeros((len(people), base.shared), np.float32)
    for row, person in zip(found, people.tolist(), strict=True):
        if before := base.people[person].before:
            days = spans_of(filter(is_placed, before.activities))
            row += base.settings.change_penalty * overlapping(instance.facts.spans[: base.shared], days).any(axis=1)
    return found


def _holders(kept: Array, work: Array, takes: Array) -> Array:
    """People keep their work in a seat of their own rank if they can, and else in a lower one."""
    owner, seated = np.full(len(work), NOBODY, np.int32), set()
    people, seats = np.nonzero(kept)
    for at in np.argsort(takes[people, seats], kind="stable").tolist():
        if owner[seats[at]] == NOBODY and (place := (people[at], work[seats[at]])) not in seated:
            owner[seats[at]] = people[at]
            seated.add(place)
    return owner


def _weights(
    settings: RosterSettings,
    seniority: Array,
    points: Array,
    spans: list[list[tuple[float, ...]]],
    own: Array,
    price: Array,
    wished: bool,
) -> tuple[Array, float]:
    """Each person's WEIGHT, CONCAVITY and MOST_POINTS, and the weight of an even spread."""
    weights = np.zeros((len(seniority), 3))
    if settings.award == "points" or not wished:
        weights[:, 0] = 1
        if settings.award == "fair" or settings.replanning:
            return weights, _FAIR * float(price.min()) * (settings.award == "fair")
        amounts = np.abs(np.append(points[points != 0], [span[-1] for each in spans for span in each if span[-1]]))
        return weights, _TIE * float(amounts.min()) if wished and len(amounts) else 1.0
    # The most and the least that each could get, from the best and the worst of a little over their share of seats.
    count, unit = int(points.shape[1] / len(seniority)) + 1, _FAIR * float(price.min())
    ordered = np.sort(points, axis=1)
    top = ordered[:, -count:].clip(0).sum(axis=1) + [sum(max(span[-1], 0) for span in each) for each in spans]
    floor = ordered[:, :count].clip(None, 0).sum(axis=1) + [sum(min(span[-1], 0) for span in each) for each in spans]
    scale = np.where(top > floor, top - floor, np.inf)
    if settings.award == "fair":
        return np.column_stack((0.05 * unit / scale, unit / scale**2, top + own)), unit
    weights[:, 0] = unit / scale * _SENIOR ** (-seniority / max(len(seniority) - 1, 1))
    return weights, 0.0


def _bidders(gains: Array) -> tuple[Array, Array]:
    """Those who gain most from a seat are listed most often."""
    keen = gains.clip(0).astype(float) ** 3
    tickets = np.rint(_TICKETS * keen / np.maximum(keen.sum(axis=0), 1e-300)).astype(int).T
    people = np.tile(np.arange(len(gains), dtype=np.int32), len(tickets))
    return people.repeat(tickets.ravel()), offsets_of(tickets.sum(axis=1))


def _teams(instance: Instance, successors: Successors, people: Array, work: Array) -> tuple[Array, Array, Array]:
    base, rules = instance.base, instance.outline.together
    counted = np.zeros((len(base.people) + 1, len(rules)), np.int32)
    limits, aboard = np.zeros((len(base.work), len(rules), 3), np.int32), np.zeros(len(base.work), int)
    for number, rule in enumerate(rules):
        counted[list(rule.counted), number] = 1
        limits[:, number, [layout.LEAST, layout.MOST]] = np.column_stack((rule.least, rule.most))[: len(limits)]
    for person, own in enumerate(base.held):
        # Those who stay on a trip fly with whoever takes over the rest of it.
        held = {*own, *(rest for _, whole, rest in base.handovers if whole in own and rest is not None)}
        aboard[list(held)] += 1
        limits[list(held), :, layout.COUNTED] += counted[person]
    sizes = sum((np.array(each.counts[: base.shared]) for each in instance.outline.seats), np.zeros(base.shared, int))
    for _, whole, rest in base.handovers:
        if rest is not None and getattr(base.work[whole], "seats", None):
            sizes[rest] = sizes[whole]
    teams = work.searchsorted(work), work.searchsorted(work, "right"), sizes[work], aboard[work]
    places = np.column_stack((work, *(column[work] for column in successors[:5]), *teams)).astype(np.int32)
    return places, counted[people], limits[work]


def _longest(report: Array, release: Array) -> int:
    """The most seats that one person could hold."""
    count, free = 0, -np.inf
    for start, end in sorted(zip(report.tolist(), release.tolist(), strict=True), key=lambda span: span[1]):
        if start >= free:
            count, free = count + 1, end
    return count
