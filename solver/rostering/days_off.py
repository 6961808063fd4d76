"""Which days are marked off in the end: those that the rules ask for, and those that were wished for."""

import numpy as np

from solver.rostering.model.facts import overlapping
from solver.rostering.model.request import is_placed
from solver.rostering.surrogate.instance import Instance
from solver.running.ragged import Array


def days_off(instance: Instance, people: Array, lines: Array, free: Array, marks: Array) -> Array:
    """Each person's row of days, from the search's `marks`. Other `free` days stay blank, for more work."""
    oracle, facts, base = instance.oracle, instance.facts, instance.base
    marks = instance.placer.improved(people, lines, marks, for_cost=True)
    wanted = np.zeros_like(free)
    for row, person in zip(wanted, people.tolist(), strict=True):
        spans = [
            target.span
            for target in instance.targets[person]
            if target.span and target.wish.wish == "off" and target.wish.points > 0
        ]
        row |= overlapping(facts.days, spans).any(axis=1)
        if before := base.people[person].before:
            published = {each.id for each in before.activities if is_placed(each)}
            row |= np.array([day.id in published for day in base.days], bool)
    found = oracle.judge(people, lines, marks=marks)
    faults, costs = found.broken.sum(axis=1), found.cost.copy()

    def offer(rows: Array, others: Array) -> None:
        said = oracle.judge(people[rows], lines[rows], marks=others)
        fine = (said.broken.sum(axis=1) <= faults[rows]) & (said.cost <= costs[rows] + 1e-6)
        rows = rows[fine]
        marks[rows], faults[rows], costs[rows] = others[fine], said.broken.sum(axis=1)[fine], said.cost[fine]

    rows = np.flatnonzero((wanted & free & ~marks).any(axis=1))
    offer(rows, (marks | (wanted & free))[rows])
    rows = np.flatnonzero((marks & ~wanted).any(axis=1))
    offer(rows, (marks & wanted)[rows])
    # Lone days go first, and then the ends of runs, so that what stays lies in blocks.
    beside = np.pad(marks, ((0, 0), (2, 2))).astype(int)
    company = 2 * (beside[:, 1:-3] + beside[:, 3:-1]) + beside[:, :-4] + beside[:, 4:]
    spare = marks & ~wanted
    for turn, days in enumerate(np.argsort(np.where(spare, company, 9), axis=1, kind="stable").T):
        if not len(rows := np.flatnonzero(spare.sum(axis=1) > turn)):
            break
        fewer = marks[rows]
        fewer[np.arange(len(rows)), days[rows]] = False
        offer(rows, fewer)
    return marks
