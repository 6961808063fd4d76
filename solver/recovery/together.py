"""What no line's verdict shows: rules on who flies together that read the new trips, and calls that it omits."""

import numpy as np

from solver.recovery.calls import too_late_to_tell
from solver.recovery.exact import Exact
from solver.recovery.lines import Lines
from solver.recovery.master import complete
from solver.recovery.request import Weights
from solver.recovery.search import Search
from solver.running.ragged import owners_of
from solver.running.timer import Timer

_TRIES, _SECONDS = 20, 2.0


def without_clashes(method: Search | Exact, solution: Lines, weights: Weights, timer: Timer) -> Lines:
    """Whoever breaks a rule in such a way on a new leg is barred from it, and the changed people choose again."""
    group, lines = method.group, method.lines
    seats, numbers = group.seats, {leg.id: number for number, leg in enumerate(group.window.legs)}
    for _ in range(_TRIES):
        written = group.written(solution.batch.take(solution.changed))
        rosters = [written.get(at, own) for at, own in enumerate(group.rosters)]
        verdicts = group.judge.check(rosters, together=True) if seats.rules else []
        clashes = [
            (person, 2 * numbers[id])
            for person, verdict in enumerate(verdicts)
            for violation in verdict.violations
            for id in violation.legs
            if solution.new[person] and violation.rule in seats.rules and id in numbers
        ]
        clashes += ((person, 2 * numbers[leg.id] + leg.deadhead) for person, leg, _ in too_late_to_tell(group, written))
        if not clashes:
            break
        # Where only their own legs clash, it is their new trip that brings the rule in, so that line goes.
        barred = [
            person * 2 * len(numbers) + move
            for person, move in clashes
            if not group.is_own(np.array(person), np.array(move))
        ]
        owners = owners_of(lines.batch)
        has_leg = np.isin(lines.people[owners].astype(np.int64) * 2 * len(numbers) + lines.batch.moves, barred)
        is_chosen = np.isin(lines.keys, solution.keys[[person for person, _ in clashes]])
        lines = lines.take((np.bincount(owners, has_leg, lines.size) == 0) & ~(is_chosen & (not barred)))
        fixed, method.proven = solution.take(~solution.changed), False
        if not (other := complete(seats, fixed, lines, weights, timer.endless().lasting(_SECONDS))[0]):
            break
        solution = other
    return solution
