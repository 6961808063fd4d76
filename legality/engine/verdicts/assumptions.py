"""What a verdict took for granted because the input did not say."""

from collections.abc import Iterator, Sequence

import numpy as np

from legality.engine.evaluation.evaluator import Evaluation
from legality.model.airports import same_airport
from legality.model.legs import plain_name
from legality.model.rosters import Roster
from legality.model.times import format_instant, from_minute
from legality.rules.compiling.program import Program
from legality.rules.graph.nodes import Frame, Node, Reads
from legality.rules.graph.operations import Column

NO_HISTORY = (
    "No history was given: the crew is taken to be acclimatised to its base and fresh from a recovery rest, "
    "with zero totals"
)
_NOUNS = {"duty": "duty time", "block": "flight time", "fdp": "FDP time"}


class Assumptions:
    """Only what the rules can read is mentioned."""

    def __init__(self, program: Program) -> None:
        nodes: set[Node] = set()
        unseen = {rule.holds for rule in program.rules}
        while unseen:
            nodes.add(node := unseen.pop())
            unseen |= {*node.args, *([node.data[1].updates[node]] if node.op == "carry" else ())} - nodes
        self._facts = {node.data for node in nodes if node.op == "crew"}
        self._of_crew = sorted(fact[1].name for fact in self._facts if fact[0] == "given")
        self._windows = [node for node in nodes if node.op == "window"]
        self._looks_back = bool(self._windows) or any(Reads.STATE in node.reads for node in nodes)

    def of(self, evaluation: Evaluation) -> Sequence[tuple[str, ...]]:
        """The sentences for each sequence of a batch."""
        rosters = evaluation.crews.rosters
        if not rosters:
            return [(NO_HISTORY,) if self._looks_back else ()] * evaluation.batch.size
        opens: dict[str, Column] = {}
        for window in self._windows:
            if measure := window.data.history:
                opens[measure] = np.minimum(self._opens(evaluation, window), opens.get(measure, np.inf))
        return [
            tuple(self._of_roster(roster, {measure: column[row] for measure, column in opens.items()}))
            for row, roster in enumerate(rosters)
        ]

    def _opens(self, evaluation: Evaluation, window: Node) -> Column:
        """When each roster's earliest window opens."""
        edges, spans = window.data.split(window.args)
        firsts = evaluation.frames.starts(window.frame, Frame.ROSTER)
        if window.data.rolling:
            return evaluation.on(spans[0][0], window.frame)[firsts] - edges[0].data
        return evaluation.on(edges[0], window.frame)[firsts]

    def _of_roster(self, roster: Roster, opens: dict[str, float]) -> Iterator[str]:
        history, start = roster.history, roster.timeline.start
        assert start is not None
        if self._looks_back:
            yield (
                f"No duty before {format_instant(start)} was listed: the crew is taken to be rested then, and counts "
                "of duties start from zero"
            )
        for measure in (measure for measure in _NOUNS if measure in opens):
            if (known := history.known_since(measure, start)) > from_minute(max(opens[measure], 0)):
                yield (
                    f"Windows reach back past the {_NOUNS[measure]} given, which is complete from "
                    f"{format_instant(known)}: what is missing before then is taken as zero"
                )
        if history.totals and opens:
            yield "Each earlier total is taken to have been worked as late in its period as it could be"
        if "acclimatised_to" in self._facts and not history.acclimatised_to:
            yield "No acclimatisation was given: the crew is taken to be acclimatised to its base"
        if "away_since" in self._facts:
            first, home = roster.timeline.legs[0].origin, history.acclimatised_to or roster.base
            if not history.away_since and not same_airport(first, home):
                yield f"The roster begins at {first} with no away_since: the crew is taken to have just left {home}"
            if history.away_since and same_airport(first, home):
                yield f"The roster begins at {first}, so away_since is not used: list the duties of the last trip"
        if "recovery_rest_end" in self._facts and not history.recovery_rest_end:
            yield "No recovery rest was given: one is taken to have ended as the first duty began"
        stated = {plain_name(name) for name, value in roster.attributes.items() if value}
        if missing := [f"'{name}'" for name in self._of_crew if plain_name(name) not in stated]:
            ending = "was not given: the ruleset's default is" if len(missing) == 1 else "were not given: defaults are"
            yield f"The crew's {', '.join(missing)} {ending} used"
