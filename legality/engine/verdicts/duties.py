"""A roster's duties, read from the evaluator's frames."""

from itertools import pairwise

from legality.engine.evaluation.evaluator import Evaluation
from legality.model.keys import keyed, timeline_keys
from legality.model.times import MINUTE, from_minute
from legality.questions.examiner import Briefing, Duty
from legality.rules.compiling.program import Program
from legality.rules.compiling.scope import BUILT_IN
from legality.rules.graph.frames import Frame

_OF_DUTIES = (f"{BUILT_IN}duty.work_report", f"{BUILT_IN}duty.planned_report", "duty.release", "duty.actual")
_OF_LEGS = ("leg.report", f"{BUILT_IN}leg.usual_brief")
_OF_FIRST_WORK = tuple(f"{BUILT_IN}duty.{name}" for name in ("was_sent_home", "first_report", "first_work_end"))


class DutyReader:
    def __init__(self, program: Program) -> None:
        self._call, known = program.scope.plan["call"], program.scope.known
        self._of_duties, self._of_legs = ([known(name).node for name in names] for names in (_OF_DUTIES, _OF_LEGS))
        self._of_first_work = [known(name).node for name in _OF_FIRST_WORK]
        self._on_hold = known("duty.on_hold_since").node

    def of(self, evaluation: Evaluation) -> list[list[Duty]]:
        """For each roster of a batch, all of which have work."""
        frames, table, rosters = evaluation.frames, evaluation.table, evaluation.crews.rosters
        keys = [key for roster in rosters for key in timeline_keys(keyed(roster))]
        briefings = [*map(Briefing, *(evaluation.on(node, Frame.LEG).tolist() for node in self._of_legs))]
        is_flight = (frames.of_legs("kind") == table.texts.encode(["flight"])).tolist()
        called = table.given_by_legs(self._call).ravel().nonzero()[0].tolist()
        calls = {row: from_minute(table.of_legs(self._call)[row]) for row in called}
        edges = pairwise([*frames.starts(Frame.LEG, Frame.DUTY).tolist(), len(keys)])
        owners = (frames.owners(Frame.DUTY, frame).tolist() for frame in (Frame.ROSTER, Frame.PAIRING))
        facts = (evaluation.on(node, Frame.DUTY).tolist() for node in self._of_duties)
        found: list[list[Duty]] = [[] for _ in rosters]
        for (first, stop), roster, trip, report, planned, release, actual in zip(edges, *owners, *facts, strict=True):
            duty = Duty(
                keys=tuple(keys[first:stop]),
                trip=trip,
                report=from_minute(report),
                planned_report=from_minute(planned),
                release=from_minute(release),
                briefings={keys[row]: briefings[row] for row in range(first, stop) if is_flight[row]},
                calls={keys[row]: at for row, at in calls.items() if first <= row < stop},
                is_actual=actual,
            )
            found[roster].append(duty)
        return found

    def with_first_work(self, evaluation: Evaluation) -> list[list[Duty]]:
        """A crew that is sent home at its very report has still been at work, for a minute."""
        facts = zip(*(evaluation.on(node, Frame.DUTY).tolist() for node in self._of_first_work), strict=True)
        spans = (
            (from_minute(start), max(from_minute(end), from_minute(start) + MINUTE)) if was_sent_home else None
            for was_sent_home, start, end in facts
        )
        holds = map(from_minute, evaluation.on(self._on_hold, Frame.DUTY).tolist())
        return [
            [duty._replace(first_work=next(spans), on_hold_since=next(holds)) for duty in duties]
            for duties in self.of(evaluation)
        ]
