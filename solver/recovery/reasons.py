"""Why a seat stays open, and why someone has no legal line."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from legality import airports_of
from legality.stream import Batch, Status
from solver.recovery.group import Group
from solver.recovery.lines import Lines

# For a seat, so many of those who are at its airport are tried, the latest to arrive first.
_MOST_TRIED, _MOST_RULES = 40, 3


def why_open(group: Group, solution: Lines, row: int) -> str:
    """It tells why no one change fills the seat. Quite different rosters might still fill it."""
    seats, problem = group.seats, group.problem
    leg, flight = int(seats.leg[row]), group.window.legs[seats.leg[row]]
    if problem.departure[leg] < group.earliest:
        return "it leaves within the notice, and whoever held it cannot fly it"
    there = []
    for person in (at for at, kind in enumerate(seats.kind) if row in seats.choices[kind][:, leg]):
        moves = [it for it in solution.batch.take([person]).moves.tolist() if it >> 1 < leg]
        place = group.window.legs[moves[-1] >> 1].destination if moves else group.starts[person].airport
        since = problem.arrival[moves[-1] >> 1] if moves else group.starts[person].since - problem.epoch
        if (
            airports_of(place)[0] == airports_of(flight.origin)[0]
            and since <= problem.departure[leg]
            and not group.unplaced[person]
            and not (2 * leg in group.published[person] and 2 * leg not in group.starts[person].current)
        ):
            there.append((-since, person, [*moves, 2 * leg]))
    whom = f"nobody who may take the {seats.rank[row]} seat" if seats.rank[row] else "nobody"
    if not (there := sorted(there)[:_MOST_TRIED]):
        return f"{whom} is at {flight.origin} in time"
    found = group.session.explain(Batch.of([it[2] for it in there], [it[1] for it in there])).result()
    room = np.append(seats.need - solution.used(len(seats.need)), 1)
    causes, others = _counted(found.rule[found.status == Status.DEAD]), Counter[str]()
    for (_, person, _), status in zip(there, found.status.tolist(), strict=True):
        if status == Status.DEAD:
            continue
        if (room[seats.caps[seats.kind[person]][:, leg]] <= 0).any():
            others["would break a rule on who flies together"] += 1
        elif 2 * leg not in group.offers(person):
            others["would report within the notice"] += 1
        else:
            others[
                "could begin it, but no legal line was found that holds it, brings them back and is worth its cost"
            ] += 1
    causes += (f"{count} {words}" for words, count in others.items())
    return f"of {len(there)}{' or more' * (len(there) == _MOST_TRIED)} at {flight.origin} by then, {'; '.join(causes)}"


def why_stuck(group: Group, person: int, proven: bool) -> str:
    start, legs = group.starts[person], group.window.legs
    if group.unplaced[person]:
        return "nobody knows where they are"
    homes, place = airports_of(group.rosters[person].base), airports_of(start.airport)[0]
    firsts = [move for move in group.offers(person).tolist() if airports_of(legs[move >> 1].origin)[0] == place]
    if not firsts and place not in homes:
        return f"no flight that they may take leaves {start.airport} before {group.window.until:%Y-%m-%dT%H:%MZ}"
    found = group.session.explain(Batch.of([[], *([move] for move in firsts)], person)).result()
    words = "they have no legal line" if proven else "no legal line was found for them"
    if found.rule[0]:
        words += f", and with no more legs they break {found.rule[0]}"
    elif not group.keeps_places(Batch.of([[]], person))[0]:
        words += f", and with no more legs they are left at {start.airport}"
    causes = _counted(found.rule[1:][found.status[1:] == Status.DEAD])
    return words + (f"; of {len(firsts)} ways to leave {start.airport}, {', '.join(causes)}" if causes else "")


def _counted(rules: Iterable[str]) -> list[str]:
    common = Counter(rules).most_common()
    others = sum(count for _, count in common[_MOST_RULES:])
    return [f"{count} would break {rule}" for rule, count in common[:_MOST_RULES]] + [f"{others} other rules"] * bool(
        others
    )
