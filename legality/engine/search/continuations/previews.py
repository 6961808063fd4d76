"""Previews of the pieces of continuations: those of a pairing session, with a person in the place of a base."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from legality.engine.columns.atlas import Atlas
from legality.engine.columns.crews import Crews
from legality.engine.columns.moves import Moves
from legality.engine.search.continuations.people import People
from legality.engine.search.continuations.rules import PreviewProgram
from legality.engine.search.intervals import More, Surroundings
from legality.engine.search.session import LocalSession
from legality.errors import Code
from legality.rules.graph.frames import Frame
from legality.rules.graph.nodes import CrewFact, DayOff, Node, everything_under
from legality.rules.graph.values import HUGE
from legality.stream import Batch, Piece, Preview

_OF_PAIRINGS = (Piece.FIRST_DUTY, Piece.LAST_DUTY, Piece.WHOLE)


def require_previewable(piece: Piece) -> None:
    if piece in _OF_PAIRINGS:
        raise Code.BAD_VALUE.error(f"a continuation has no piece {piece.name}", "preview a DUTY, or judge it whole")


class Previewer(LocalSession):
    def __init__(self, compiled: PreviewProgram, atlas: Atlas, revision: str, people: People) -> None:
        table, crews = Moves(people.schedule, atlas), people.crews
        own = Crews(table, crews.bases, crews.rosters, crews.timelines)
        super().__init__(compiled.program, compiled.analysis, revision, table, own, cases=False)
        self._people, self._of_roster = people, compiled.of_roster
        self._has_later = np.array([not all(people.records[at].is_past for at in it.fixed) for it in people.people])
        self._least = cache(self._make_least)

    def alike(self) -> Sequence[int]:
        """For each person, the first whose previews of connections are the same."""
        roots = [self._program.duty_break, self._report, self._release, self._analysis.least_rest]
        roots += (*(it.rest for it in self._shares), *(rule.holds for rule in self._gap_rules))
        with self._folder.lock:
            read = [node.op for node in everything_under(map(self._folder.fold, roots))]
        if any(isinstance(op, DayOff) for op in read):
            return range(len(self._crews.bases))
        keys = {"base", *(op.key for op in read if isinstance(op, CrewFact))}
        facts = np.column_stack([self._crews.column(key) for key in keys])
        first: dict[bytes, int] = {}
        return [first.setdefault(row.tobytes(), number) for number, row in enumerate(facts)]

    def _preview(self, batch: Batch, piece: Piece, fresh: bool) -> Preview:
        if piece is not Piece.LAST_MOVE:
            found = super()._preview(batch, piece, fresh)
            return found if piece in (Piece.LINK, Piece.CONNECTION, Piece.RATES) else self._in_period(batch, found)
        if len(batch.moves) != batch.size:
            raise Code.BAD_VALUE.error("LAST_MOVE is a single move", "give each sequence one move")
        with self._evaluate(batch) as it:
            ending, going_on = (it.on(self._least(after), Frame.ROSTER) for after in (More.NOTHING, More.LEGS))
        least, never = (
            np.fmax(np.where(self._has_later[batch.bases], going_on, ending), 0.0),
            np.zeros(batch.size, bool),
        )
        return Preview(~never, never, least[:, None], np.full(batch.size, HUGE), np.full(batch.size, -HUGE))

    def _make_least(self, after: More) -> Node:
        return self._intervals(Surroundings(More.LEGS, after, one_duty=True)).of(self._of_roster)[0]

    def _in_period(self, batch: Batch, found: Preview) -> Preview:
        (since, until), departures = self._people.each.period[batch.bases].T, self._table.of_legs("departure")
        first, last = (departures[batch.moves[at] >> 1] for at in (batch.offsets[:-1], batch.offsets[1:] - 1))
        return found._replace(possible=found.possible & (since <= first) & (last < until))
