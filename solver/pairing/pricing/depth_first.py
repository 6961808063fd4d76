"""Solves the pricing problem, a resource-constrained shortest path, by depth-first branch and bound over duties.

A node is pruned by its completion bound, by a budget, by a dead resource state or no-good, or by label dominance. The
path alternates rests and duties: duty number `depth` is at level `2 * depth + 1`, and the rest before it is one level
lower. So `level >> 1` is the depth. Level 0 is the start, and has no rest.
"""

from typing import NamedTuple

import numpy as np

from solver.pairing.network.duties import ANYWHERE, FIRST, LAST, Duties
from solver.pairing.pricing.completion_bounds import ByMix, base_bit, bounds_at, reduced_mixes
from solver.pairing.pricing.duty_dominance import NonDominatedDuties
from solver.pairing.pricing.labels import LABELS_A_SLOT, Labels, dominated
from solver.pairing.pricing.no_goods import DEAD, recall
from solver.pairing.pricing.subproblem import BaseTerms, FoundPaths, PricingProblem, SearchLimits
from solver.pairing.pricing.transitions import COST, DEAD_END, LEAST, LEGAL, PAID, UNKNOWN, find_slot, transition_key
from solver.running.kernels import inner, kernel
from solver.running.ragged import MULTIPLIER, SHIFT, Array

# A new node is sorted among at most this many of its siblings.
_SORTED = 12
# With watches, labels are hashed by leg and state into this many slots. Without, each leg has one.
_SLOTS = 2**14
# The most duties that a search follows where the rules set no limit.
_DEEPEST = 32
_ASKED, _ALLOWED = range(2)


class _Stack(NamedTuple):
    """The open nodes. Each entry is a level and its rest or duty, with a lower bound on every pairing through it."""

    entries: Array
    bounds: Array


class _Questions(NamedTuple):
    """Prefixes to ask the engine about. `tally` has how many are asked and allowed, and `seen` spares repeats."""

    asked: Array
    tally: Array
    seen: Array


class _Path(NamedTuple):
    """The partial pairing of the current node. Invariant: the entries up to its level describe it and its ancestors.

    Attributes:
        items: By level, the rest's arc or the duty's choice.
        sums: By level, the shares so far.
        earned: By level, the duals so far, less tolls and penalties.
        mixed: The reduced cost under each mix, at the current level.
        keys: By depth, the prefix's hash, as no-goods have it.
        lowered: By move, what earlier finds took off its dual.
        states: By depth, each watch's resource state.
        owes: By depth, the least that each watch will add beyond `sums`.
        final: Room for the accounts of a finished pairing.
    """

    items: Array
    sums: Array
    earned: Array
    mixed: Array
    keys: Array
    lowered: Array
    states: Array
    owes: Array
    final: Array
    questions: _Questions


class _Tally(NamedTuple):
    """The state of one start: its stack's height, the reduced cost to beat, the finds kept, and if it is cut short."""

    top: int
    best: float
    kept: int
    cut: bool


@inner
def _lower_bound(so_far: Array, own: ByMix, onward: ByMix) -> float:
    """No completion costs less than this: the path, the next item and the completion bound, under the best mix."""
    a, b = so_far[0] + own[0] + onward[0], so_far[1] + own[1] + onward[1]
    return float(max(max(a, b), max(so_far[2] + own[2] + onward[2], so_far[3] + own[3] + onward[3])))


@inner
def _duty_total(duties: Duties, duty: int, values: Array) -> float:
    total = 0.0
    for at in range(duties.offsets[duty], duties.offsets[duty + 1]):
        total += values[np.uint32(duties.moves[at])]
    return total


@inner
def _lower_duals(duties: Duties, pairing: Array, amount: float, lowered: Array) -> None:
    """Lower the duals of the legs that a pairing operates, evenly, by `amount` in all."""
    flown = 0
    for share in (False, True):
        for duty in pairing:
            for at in range(duties.offsets[duty], duties.offsets[duty + 1] if duty >= 0 else 0):
                if not duties.moves[at] & 1:
                    lowered[duties.moves[at]] += amount / flown if share else 0.0
                    flown += not share


@inner
def _fits(terms: BaseTerms, sums: Array, level: int, shares: Array, row: int) -> bool:
    """Whether every budget has room for these shares."""
    fits = True
    for at in range(len(terms.fixed), len(terms.budgets)):
        fits &= sums[level, at] + shares[row, at] <= terms.budgets[at]
    return fits


@inner
def _push(stack: _Stack, floor: int, top: int, level: int, item: int, bound: float) -> None:
    """Push a node, so that of its siblings (those above `floor`) the one with the least bound stays on top."""
    (entries, bounds), at = stack, top
    while at > max(floor, top - _SORTED) and bounds[at - 1] < bound:
        entries[at, 0], entries[at, 1], bounds[at] = entries[at - 1, 0], entries[at - 1, 1], bounds[at - 1]
        at -= 1
    entries[at, 0], entries[at, 1], bounds[at] = level, item, bound


@inner
def _look_up(problem: PricingProblem, path: _Path, depth: int, watch: int, duty: int) -> int:
    """The slot of a watch's transition by this duty. If it is unknown, -1, and the prefix is noted as a question."""
    state, keys = path.states[depth, watch], problem.resources.transitions.keys
    if state == UNKNOWN:
        return -1
    key = transition_key(state, problem.resources.marks[duty, watch])
    slot = find_slot(keys, key)
    if keys[slot]:
        return slot
    asked, tally, seen = path.questions
    row, place = tally[_ASKED], np.int64(key >> SHIFT) % len(seen)
    if row < tally[_ALLOWED] and seen[place] != key:
        for at in range(asked.shape[1]):
            asked[row, at] = problem.choices.duties[path.items[2 * at + 1]] if at < depth else -1
        asked[row, depth], seen[place], tally[_ASKED] = duty, key, row + 1
    return -1


@inner
def _advance(problem: PricingProblem, path: _Path, level: int, duty: int) -> bool:
    """Extend each resource by a duty. False if one is then dead. An unknown transition is allowed, and adds no cost."""
    depth, (_, charged, transitions, tolls, of_case) = level >> 1, problem.resources
    for watch in range(len(charged)):
        slot = _look_up(problem, path, depth, watch, duty)
        state, paid, owes = UNKNOWN, path.owes[depth, watch], 0.0
        if slot >= 0:
            if transitions.status[slot] == DEAD_END:
                return False
            state = transitions.states[slot]
            paid, owes = transitions.amounts[slot, PAID], transitions.amounts[slot, LEAST]
        if watch == of_case and owes > problem.terms.case:
            return False
        path.earned[level] -= tolls[watch] * paid
        path.states[depth + 1, watch], path.owes[depth + 1, watch] = state, owes
        for at in range(charged.shape[1]):
            path.sums[level, at] += charged[watch, at] * paid
    return True


@inner
def _enter_duty(problem: PricingProblem, path: _Path, level: int, choice: int) -> bool:
    """Extend the path by a duty. False if a no-good or a resource shows that nothing legal begins that way."""
    choices, depth, duty = problem.choices, level >> 1, problem.choices.duties[choice]
    path.keys[depth + 1], known = recall(problem.no_goods, problem.duties, duty, path.keys[depth])
    if known == DEAD:
        return False
    path.earned[level] = path.earned[level - 1] + choices.gain[choice] - _duty_total(problem.duties, duty, path.lowered)
    for at in range(len(problem.terms.budgets)):
        path.sums[level, at] = path.sums[level - 1, at] + choices.shares[choice, at]
    return _advance(problem, path, level, duty)


@inner
def _enter_rest(problem: PricingProblem, path: _Path, labels: Labels, start: int, level: int, arc: int) -> int:
    """Extend the path by a rest, and make its label. Gives the slot of the labels that it may be compared with.

    A label is each account less the duals, each budget's use, when the crew is ready, and the number of duties.
    """
    terms, label, width = problem.terms, labels.new, len(problem.terms.budgets)
    here = problem.rests.targets[arc] - terms.first
    path.earned[level] = path.earned[level - 1] - terms.rest_penalty[arc]
    for at in range(width):
        label[at] = path.sums[level, at] = path.sums[level - 1, at] + problem.rests.shares[arc, at]
    for at in range(len(terms.fixed)):
        label[at] = terms.scale * label[at] - path.earned[level]
    ready = max(problem.choices.ready[path.items[level - 1]], labels.earliest_reports[here])
    label[width], label[width + 1] = ready, level >> 1 if terms.most_duties else 0
    owner = np.uint64(start + 1) << np.uint64(32) | np.uint64(here)
    for watch in range(path.states.shape[1]):
        owner = (owner ^ (owner >> SHIFT)) * MULTIPLIER + path.states[level >> 1, watch]
    if path.states.shape[1]:
        here = np.int64(owner * MULTIPLIER >> SHIFT) % _SLOTS
    if labels.owners[here] != owner:
        labels.owners[here], labels.counts[here] = owner, 0
    return int(here)


@inner
def _mix_costs(problem: PricingProblem, path: _Path, level: int) -> int:
    """Work out the path's reduced cost under each mix. Gives the layer of the bounds that holds for what is left."""
    terms, charged = problem.terms, problem.resources.charged
    earned = path.earned[level]
    for watch in range(len(charged)):
        earned -= problem.resources.tolls[watch] * path.owes[(level + 1) >> 1, watch]
    for mix in range(4):
        path.mixed[mix] = -earned
    for at in range(len(terms.fixed)):
        least = path.sums[level, at]
        for watch in range(len(charged)):
            least += charged[watch, at] * path.owes[(level + 1) >> 1, watch]
        for mix in range(4):
            path.mixed[mix] += terms.scale * terms.mixes[mix, at] * least
    return terms.most_duties - (level >> 1) - 1 if terms.most_duties else 1


@inner
def _push_rests(problem: PricingProblem, path: _Path, stack: _Stack, top: int, level: int, best: float) -> int:
    """Push each rest after the path's last duty whose bound is under `best`. Gives the new top."""
    terms, rests, floor = problem.terms, problem.rests, top
    layer, last = _mix_costs(problem, path, level), problem.choices.last[path.items[level]]
    for arc in range(rests.starts[last], rests.starts[last + 1]):
        to = np.uint32(rests.targets[arc] - terms.first)
        if to >= terms.stop - terms.first:
            break
        own = reduced_mixes(terms.mixed_rests, arc, terms.scale, terms.rest_penalty[arc])
        bound = _lower_bound(path.mixed, own, bounds_at(problem.before, to, layer))
        if bound < best and rests.bases[arc] & base_bit(terms) and _fits(terms, path.sums, level, rests.shares, arc):
            _push(stack, floor, top, level + 1, arc, bound)
            top += 1
    return top


@inner
def _end_with(problem: PricingProblem, path: _Path, level: int, choice: int, lost_duals: float) -> tuple[float, float]:
    """The cost and reduced cost of the path if it ends with this duty. The second is infinite if it may not end so."""
    terms, choices, depth = problem.terms, problem.choices, level >> 1
    _, charged, transitions, tolls, of_case = problem.resources
    for at in range(len(terms.fixed)):
        path.final[at] = path.sums[level, at] + choices.shares[choice, at]
    for watch in range(len(charged)):
        slot, more = _look_up(problem, path, depth, watch, choices.duties[choice]), path.owes[depth, watch]
        if slot >= 0:
            if transitions.status[slot] != LEGAL:
                return 0.0, np.inf
            more = transitions.amounts[slot, PAID] + transitions.amounts[slot, COST]
            if watch == of_case and more != terms.case:
                return 0.0, np.inf
        lost_duals += tolls[watch] * more
        for at in range(len(terms.fixed)):
            path.final[at] += charged[watch, at] * more
    known = estimate = recall(problem.no_goods, problem.duties, choices.duties[choice], path.keys[depth])[1]
    for at in range(len(terms.fixed)):
        estimate = max(estimate, path.final[at])
    cost = terms.scale * estimate + terms.end_toll[choices.last[choice]]
    value = cost + lost_duals - path.earned[level] - choices.gain[choice]
    return estimate, np.inf if known == DEAD else value


@inner
def _record(
    found: FoundPaths, row: int, choices: NonDominatedDuties, path: _Path, depth: int, estimate: float, value: float
) -> None:
    for at in range(found.duties.shape[1]):
        found.rests[row, at] = path.items[2 * at] if at <= depth else -1
        found.duties[row, at] = choices.duties[path.items[2 * at + 1]] if at <= depth else -1
    found.estimates[row], found.reduced[row] = estimate, value


@inner
def _push_duties(
    problem: PricingProblem,
    limits: SearchLimits,
    path: _Path,
    stack: _Stack,
    found: FoundPaths,
    level: int,
    leg: int,
    tally: _Tally,
) -> _Tally:
    """Try each duty that begins with a leg: as the pairing's last, and on the stack as one that more may follow."""
    terms, choices, depth, bit = problem.terms, problem.choices, level >> 1, base_bit(problem.terms)
    top, best, count, cut = tally
    floor, layer = top, _mix_costs(problem, path, level)
    ready = choices.ready[path.items[level - 1]] if level else -np.inf
    for choice in range(choices.starts[leg], choices.starts[leg + 1]):
        own, last = reduced_mixes(choices.mixed, choice, terms.scale, -choices.gain[choice]), choices.last[choice]
        bound = _lower_bound(path.mixed, own, bounds_at(problem.after, np.uint32(last - terms.first), layer))
        toll = terms.end_toll[last]
        may_end = (
            choices.bases[choice, LAST] & bit != 0 and _lower_bound(path.mixed, own, (toll, toll, toll, toll)) < best
        )
        if not (may_end or bound < best) or not choices.bases[choice, ANYWHERE if depth else FIRST] & bit:
            continue
        if choices.report[choice] < ready or not _fits(terms, path.sums, level, choices.shares, choice):
            continue
        lost_duals = _duty_total(problem.duties, choices.duties[choice], path.lowered)
        bound += lost_duals
        estimate, value = _end_with(problem, path, level, choice, lost_duals) if may_end else (0.0, np.inf)
        if value < best:
            if count == len(found.reduced):
                return _Tally(0, best, count + 1, True)
            path.items[level + 1] = choice
            _record(found, count, choices, path, depth, estimate, value)
            count, best = (count + 1, best) if limits.every else (count, value)
        if bound < best and depth + 1 == found.duties.shape[1]:
            cut = True
        elif bound < best:
            _push(stack, floor, top, level + 1, choice, bound)
            top += 1
    return _Tally(top, best, count, cut)


@inner
def _search_from(
    problem: PricingProblem,
    limits: SearchLimits,
    path: _Path,
    stack: _Stack,
    labels: Labels,
    found: FoundPaths,
    start: int,
    count: int,
) -> _Tally:
    """Depth first from one leg, taking the child with the least bound first.

    Invariant: a node's bound is at most the reduced cost of any pairing through it. So a node is pruned once its bound
    reaches `best`, and an empty stack proves that nothing from this start is under `best`.
    """
    top, best, cut, nodes = 1, limits.below, False, 0
    stack.entries[0, 0], stack.entries[0, 1], stack.bounds[0] = 0, -1, -np.inf
    path.earned[0] = -problem.terms.start_toll[start]
    while top:
        top -= 1
        if stack.bounds[top] >= best:
            continue
        if (nodes := nodes + 1) > (limits.enough if best < limits.below else limits.most_nodes):
            return _Tally(0, best, count, True)
        level, item, leg = stack.entries[top, 0], stack.entries[top, 1], start
        path.items[level] = item
        if level & 1:
            if _enter_duty(problem, path, level, item):
                top = _push_rests(problem, path, stack, top, level, best)
            continue
        if level:
            leg = problem.rests.targets[item]
            slot = _enter_rest(problem, path, labels, start, level, item)
            if not limits.every and dominated(labels, slot):
                continue
        tally = _Tally(top, best, count, cut)
        top, best, count, cut = _push_duties(problem, limits, path, stack, found, level, leg, tally)
    return _Tally(0, best, count, cut)


@kernel
def depth_first_search(problem: PricingProblem, limits: SearchLimits, starts: Array) -> FoundPaths:
    """The pairings that begin with these legs and have a reduced cost under `limits.below`.

    Invariant: with no penalties, no `sharing` and every non-dominated duty, a start that is not `cut` has no legal
    pairing of lower reduced cost than its find, or than `limits.below` if it has none.
    """
    terms, choices, rests = problem.terms, problem.choices, problem.rests
    deepest, span, width = terms.most_duties or _DEEPEST, terms.stop - terms.first, len(terms.budgets)
    widest, earliest = 1, np.full(span, np.inf)
    for leg in range(terms.first, terms.stop):
        widest = max(widest, choices.starts[leg + 1] - choices.starts[leg], rests.starts[leg + 1] - rests.starts[leg])
        for choice in range(choices.starts[leg], choices.starts[leg + 1]):
            earliest[leg - terms.first] = min(earliest[leg - terms.first], choices.report[choice])
    levels, room, count = 2 * deepest, limits.every or len(starts), int(np.int64(0))
    watches = len(problem.resources.charged)
    slots, most_asked = (_SLOTS, limits.questions) if watches else (span, 0)
    asked, tally = np.empty((most_asked, deepest), np.int32), np.zeros(2, np.int64)
    stack = _Stack(np.empty((levels * widest + 1, 2), np.int32), np.empty(levels * widest + 1))
    path = _Path(
        items=np.full(levels, -1, np.int32),
        sums=np.zeros((levels, width)),
        earned=np.zeros(levels),
        mixed=np.empty(4),
        keys=np.empty(deepest + 1, np.uint64),
        lowered=np.zeros(2 * terms.stop),
        states=np.full((deepest + 1, watches), np.uint64(terms.base + 1)),
        owes=np.zeros((deepest + 1, watches)),
        final=np.empty(width),
        questions=_Questions(asked, tally, np.zeros(4 * most_asked + 1, np.uint64)),
    )
    kept, owners = np.empty((slots, LABELS_A_SLOT, width + 2)), np.zeros(slots, np.uint64)
    labels = Labels(kept, np.zeros(slots, np.int64), owners, earliest, np.empty(width + 2))
    duties, between = np.full((room, deepest), -1, np.int32), np.full((room, deepest), -1, np.int32)
    found = FoundPaths(duties, between, np.empty(room), np.empty(room), np.zeros(len(starts), np.bool_), asked[:0])
    path.keys[0] = np.uint64(terms.base + 1) * MULTIPLIER
    for account in range(len(terms.fixed)):
        path.sums[0, account] = terms.fixed[account]
    for number, start in enumerate(starts):
        # The questions are shared out, so that late starts get theirs too.
        tally[_ALLOWED] = most_asked * (number + 1) // len(starts)
        _, best, count, found.cut[number] = _search_from(problem, limits, path, stack, labels, found, start, count)
        if count > room:
            found.cut[number:] = True
            return found
        if best < limits.below:
            if limits.sharing:
                _lower_duals(problem.duties, duties[count], -limits.sharing * best, path.lowered)
            count += 1
    estimates, reduced = found.estimates[:count], found.reduced[:count]
    return FoundPaths(duties[:count], between[:count], estimates, reduced, found.cut, asked[: tally[_ASKED]])
