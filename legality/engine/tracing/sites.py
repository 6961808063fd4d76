"""Sites: one leg, duty, day or the like of one evaluation, and the ways from it to others."""

from dataclasses import dataclass, replace

import numpy as np

from legality.document import Place
from legality.engine.evaluation.evaluator import Evaluation
from legality.engine.verdicts.explanation import entries_of, plain_number
from legality.errors import Position
from legality.model.traces import Step
from legality.model.values import Type, format_quantity
from legality.rules.compiling.syntax import Syntax
from legality.rules.compiling.terms import Level, Term, exists
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import Node
from legality.rules.graph.values import Column, Rows


@dataclass(frozen=True, slots=True)
class Site:
    """A row of a level's frame. The evaluation holds one pairing or roster."""

    evaluation: Evaluation
    level: Level
    row: int

    def read(self, node: Node) -> float:
        return float(self.evaluation.on(node, self.level.frame)[self.row])

    def node(self, term: Term, at: Syntax) -> Node:
        return term.node_at(self.level, self.evaluation.program.graph, at)

    def value(self, term: Term, at: Syntax) -> float:
        return self.read(self.node(term, at))

    def step(self, kind: str, name: str, value: float, unit: Type) -> Step:
        if unit in (Type.TEXT, Type.LIST):
            text = "" if np.isnan(value) else str(self.evaluation.table.texts.decode(np.float64(value)))
            return Step(kind=kind, name=name, text=text, unit=unit.value)
        text = "none" if np.isnan(value) else format_quantity(value, unit)
        return Step(kind=kind, name=name, number=plain_number(value), text=text, unit=unit.value)

    def named(self, step: Step) -> Step:
        """The step with the ids of this site's entries, and named by its date or level."""
        names, legs = entries_of(self.evaluation, self.level, np.array([self.row]))
        return replace(step, name=step.name or names[0] or self.level.name, legs=legs[0])

    def at(self, level: Level, row: int) -> "Site":
        return Site(self.evaluation, level, int(row))

    def within(self, level: Level | None) -> "Site":
        """The member of a level that this one sees."""
        frames, frame = self.evaluation.frames, self.level.frame
        if level is None or level.frame is frame:
            return self.at(level or self.level, self.row)
        if level.frame is Frame.LEG:
            return self.at(level, frames.starts(Frame.LEG, frame)[self.row])
        return self.at(level, frames.owners(frame, level.frame)[self.row])

    def column(self, term: Term, level: Level, at: Syntax) -> Column:
        return self.evaluation.on(self.at(level, 0).node(term, at), level.frame)

    def members(self, level: Level) -> Rows:
        """Those of a level that an aggregate over this site reads."""
        evaluation, frame = self.evaluation, self.level.frame
        by_time = level.frame.calendar or frame.calendar or frame is Frame.ROSTER
        present = exists(evaluation.program.graph, level, Frame.ROSTER if by_time else frame)
        if level is self.level:
            rows = np.array([self.row])
        elif by_time:
            owners, rows = evaluation.periods.members(frame, level.frame)
            rows = rows[owners == self.row]
        else:
            rows = np.flatnonzero(evaluation.frames.owners(level.frame, frame) == self.row)
        found: Rows = rows[evaluation.on(present, level.frame)[rows]]
        return found


def line_of(place: Place) -> str:
    """`FILE.yaml:LINE`, or the words that stand for a file, as for an override."""
    position = place.position
    return f"{position.file}:{position.line}" if isinstance(position, Position) else position
