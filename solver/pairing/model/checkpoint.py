"""The best plan so far, kept on disk so that a killed run can go on from it."""

from typing import Any

from legality.errors import Code
from legality.stream import Batch
from solver.pairing.model.columns import Columns, legal_among
from solver.pairing.model.objective import Objective
from solver.running.checkpoint_file import CheckpointFile


class Checkpoint:
    """Remembers the latest plan, and writes it to the request's file, if there is one, every few seconds.

    The latest may be part of a plan in the making, so a method also leaves here the last that it made `whole`.
    """

    def __init__(self, objective: Objective) -> None:
        self._objective, self._file = objective, _file_for(objective)
        self.plan = self.resumed = self._written = Columns.none()
        self.whole: Columns | None = None
        if self._file and (stored := self._file.read(self._parse)):
            (batch, revision), problem = stored, objective.problem
            self.plan = self.resumed = legal_among(problem, batch)[0]
            if revision != problem.outline.revision:
                kept = f"{len(self.plan)} of its {batch.size} pairings are still legal, and are kept"
                why = "an upgrade, or newer time zone or airport data, is such a change too"
                Code.OTHER_RULES.warn("the rules have changed since it was saved", f"{kept} ({why})", self._file.path)

    def _parse(self, stored: Any) -> tuple[Batch, str]:
        batch = Batch.of([moves for _, moves in stored["pairings"]], [base for base, _ in stored["pairings"]])
        in_range = (batch.moves >= 0) & (batch.moves < 2 * len(self._objective.problem.legs))
        if not (in_range.all() and self._objective.can_hold(batch)):
            raise ValueError("these pairings are no plan for the schedule")
        return batch, stored["revision"]

    def keep(self, plan: Columns) -> None:
        self.plan = plan
        if self._file and self._file.due:
            self.write()

    def write(self) -> None:
        if self._file and self.plan is not self._written:
            moves, offsets, bases = (column.tolist() for column in self.plan.batch)
            pairings = [[base, moves[offsets[at] : offsets[at + 1]]] for at, base in enumerate(bases)]
            if self._file.write({"revision": self._objective.problem.outline.revision, "pairings": pairings}):
                self._written = self.plan


def _file_for(objective: Objective) -> CheckpointFile | None:
    """The revision is not among its inputs, since an upgrade can change it and must not cost a user the checkpoint."""
    problem, engine = objective.problem, objective.problem.request.engine
    if problem.request.checkpoint is None:
        return None
    legs = [(leg.id, leg.origin, leg.destination) for leg in problem.legs], problem.epoch, problem.departure.tolist()
    schedule = legs, problem.arrival.tolist(), problem.bases, problem.deadheads
    # A token can bring in an operator that the same command did not have before, so that checkpoint is taken too.
    inputs = (
        [[*schedule, (engine.name, operator, engine.category)], objective.locked.batch.moves.tolist()]
        for operator in (engine.operator, None)
    )
    return CheckpointFile(problem.request.checkpoint, "schedule, rules or bases", *inputs)
