"""The best rosters of searches whose server is lost, put together with no further question to it."""

from collections.abc import Sequence
from itertools import compress

from legality.report import EmptySeat, Staffing
from solver.rostering.model.request import RosterRequest
from solver.rostering.model.result import Rostering
from solver.rostering.results import GroupResult, with_work
from solver.rostering.search.layout import NOBODY
from solver.rostering.search.search import GroupSearch
from solver.running.server_loss import LOST

_NO_REASON = "the server was lost before a reason was found"


def unchecked(
    request: RosterRequest, searches: Sequence[GroupSearch], unstaffed: Sequence[GroupResult], seats: int
) -> Rostering:
    """Each roster has the work and the very days off that it was judged with."""
    made, empty = {}, [each for part in unstaffed for each in part.empty_seats]
    for search in searches:
        group, base, seating = search.group, search.group.instance.base, search.group.instance.seating
        lines, marks = group.work_on(group.lines(search.best)), search.best_marks
        assert marks is not None
        for person, line, days in zip(group.people.tolist(), lines, marks, strict=True):
            added = [*(base.work[each] for each in line[line >= 0].tolist()), *compress(base.days, days)]
            made[base.people[person].roster.id] = with_work(base.people[person].roster, added)
        for seat in group.seats[search.best == NOBODY].tolist():
            work, rank = seating.work[seat], seating.ranks[seating.rank[seat]]
            empty.append(EmptySeat(base.work[work].id, base.homes[work], rank, base.category, _NO_REASON))
    return Rostering(
        rosters=tuple(made.get(each.roster.id, each.roster) for each in request.people),
        verdicts=(),
        staffing=Staffing(seats, (), tuple(empty), (), tuple(each for part in unstaffed for each in part.needs), LOST),
        award=request.settings.award,
        penalties={},
        bound=None,
        optimal=False,
        changed=(),
        rules=request.engine.choice,
        checked=False,
    )
