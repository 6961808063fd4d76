"""What a verdict took for granted because the input did not say."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from legality.engine.evaluation.evaluator import Evaluation
from legality.model.airports import same_airport
from legality.model.granted import GRANTED
from legality.model.legs import plain_name
from legality.model.pieces import pieces_of
from legality.model.rosters import Roster
from legality.model.times import format_instant, from_minute
from legality.rules.compiling.granted import granted_by_default
from legality.rules.compiling.program import Program
from legality.rules.graph.frames import Frame
from legality.rules.graph.inputs import CrewAttribute
from legality.rules.graph.nodes import (
    CrewFact,
    Node,
    PeriodFact,
    Published,
    Reads,
    Window,
    Within,
    everything_under,
    of_kind,
)
from legality.rules.graph.values import Column

_IN_PART = "a rule there fails only if no other time could mend it, and a cost is the least that it can come to"
# All that is said of missing time and history. A verdict's `undecided` has the part of it that matters.
_OF_THE_EDGE = {
    "no history": "No history was given: the crew is taken to be acclimatised to its base and fresh from a recovery "
    "rest, with zero totals",
    "alone": f"A pairing alone covers only part of its days and longer periods: {_IN_PART}",
    "in part": f"The roster covers only part of {{}}: {_IN_PART}",
    "runs": "A run of days at either end of the roster may go on beyond it, so it is never too short",
    "no duties": "No duty before {} was listed: the crew is taken to be rested then, and counts of duties start "
    "from zero",
    "windows": "Windows reach back past the {} given, which is complete from {}: what is missing before then is "
    "taken as zero",
    "no acclimatisation": "No acclimatisation was given: the crew is taken to be acclimatised to its base",
    "no recovery rest": "No recovery rest was given: one is taken to have ended as late as the history allows",
    "defaults": "The crew's {} used",
}
_OPENINGS = tuple(sentence.partition("{")[0] for sentence in _OF_THE_EDGE.values())
AS_LATE = (
    "Each earlier total is taken to have been worked as late in its period as it could be, so a long one can break a "
    "window that shorter ones would keep"
)
# By the node and frame that windows are measured back from, the longest of each measure.
_Openings = dict[tuple[Node, Frame], dict[str, float]]
_NOUNS = {"duty": "duty time", "block": "flight time", "fdp": "FDP time"}


def is_about_the_edge(assumption: str) -> bool:
    return assumption.startswith(_OPENINGS)


class Assumptions:
    """Only what the rules can read is mentioned."""

    def __init__(self, program: Program) -> None:
        nodes = list(everything_under([rule.holds for rule in program.rules]))
        read = list(everything_under(program.roots)) if program.reads_calendar else []
        frames = dict.fromkeys(node.frame for node in read if node.frame.calendar)
        self._periods = sorted(frames, key=lambda frame: -frame.depth)
        self._compares = bool(of_kind(Published, read))
        self._earlier = any(within.history for within in of_kind(Within, read).values())
        self._facts = {fact.key for fact in of_kind(CrewFact, nodes).values()}
        self._of_crew = sorted(it.attribute.name for it in self._facts if isinstance(it, CrewAttribute) and it.given)
        self._windows = of_kind(Window, nodes)
        priced = of_kind(Window, everything_under(program.roots[len(program.rules) :]))
        self._openings = _openings(self._windows), _openings(priced)
        self._skipped, self._granted = tuple(program.skipped), granted_by_default(program)
        self._looks_back = bool(self._windows) or any(Reads.STATE in node.reads for node in nodes)

    @property
    def nodes(self) -> list[Node]:
        """Where the windows open, which `of` asks."""
        return [edge for openings in self._openings for edge, _ in openings]

    def of(self, evaluation: Evaluation) -> Sequence[tuple[str, ...]]:
        """The sentences for each sequence of a batch."""
        rosters = evaluation.crews.rosters
        if not rosters:
            notes = (_OF_THE_EDGE["no history"],) * self._looks_back + (_OF_THE_EDGE["alone"],) * bool(self._periods)
            return [notes + self._skipped] * evaluation.batch.size
        opens, priced = (_earliest(evaluation, each) for each in self._openings)
        return [
            (
                *self._of_days(roster, parts),
                *self._of_roster(roster, {name: each[row] for name, each in opens.items()}),
                *_of_costs(roster, {name: each[row] for name, each in priced.items()}),
            )
            for row, (roster, parts) in enumerate(zip(rosters, self._covered_in_part(evaluation), strict=True))
        ]

    def _covered_in_part(self, evaluation: Evaluation) -> list[dict[str, None]]:
        found: list[dict[str, None]] = [{} for _ in evaluation.crews.rosters]
        for frame in (frame for frame in self._periods if not frame.like):
            periods, names = evaluation.periods, dict[float, str]()
            grid, rows = periods.grid(frame), np.flatnonzero(~periods.fact(PeriodFact("is_whole"), frame))
            for row, roster, date in zip(
                rows.tolist(), grid.rosters[rows].tolist(), grid.dates[rows].tolist(), strict=True
            ):
                found[roster][names.get(date) or names.setdefault(date, periods.name(frame, row))] = None
        return found

    def _of_days(self, roster: Roster, parts: Collection[str]) -> Iterator[str]:
        if parts:
            yield _OF_THE_EDGE["in part"].format(", ".join(parts))
        if any(frame.like for frame in self._periods):
            yield _OF_THE_EDGE["runs"]
        if self._compares and not roster.published:
            yield "No published roster was given: it is taken to be this one"
        if self._earlier and roster.history.totals and not (self._windows and roster.timeline.legs):
            yield AS_LATE

    def _of_roster(self, roster: Roster, opens: dict[str, float]) -> Iterator[str]:
        history, start = roster.history, roster.timeline.start
        if start is None or not roster.timeline.legs:
            return
        if self._looks_back:
            yield _OF_THE_EDGE["no duties"].format(format_instant(start))
        for measure in (measure for measure in _NOUNS if measure in opens):
            if (known := history.known_since(measure, start)) > from_minute(max(opens[measure], 0)):
                yield _OF_THE_EDGE["windows"].format(_NOUNS[measure], format_instant(known))
        if history.totals and self._windows:
            yield AS_LATE
        if "acclimatised_to" in self._facts and not history.acclimatised_to:
            yield _OF_THE_EDGE["no acclimatisation"]
        if "away_since" in self._facts:
            first, home = pieces_of(roster.timeline.legs)[0].origin, history.acclimatised_to or roster.base
            if not history.away_since and not same_airport(first, home):
                yield f"The roster begins at {first} with no away_since: the crew is taken to have just left {home}"
            if history.away_since and same_airport(first, home):
                yield f"The roster begins at {first}, so away_since is not used: list the duties of the last trip"
        if "recovery_rest_end" in self._facts and not history.recovery_rest_end:
            yield _OF_THE_EDGE["no recovery rest"]
        stated = {plain_name(name) for name, value in roster.attributes.items() if value}
        for name in (name for name in self._granted if plain_name(name) not in stated):
            yield GRANTED.format(name, self._granted[name])
        if missing := [f"'{name}'" for name in self._of_crew if plain_name(name) not in stated]:
            ending = "was not given: the ruleset's default is" if len(missing) == 1 else "were not given: defaults are"
            yield _OF_THE_EDGE["defaults"].format(f"{', '.join(missing)} {ending}")


def _openings(windows: Mapping[Node, Window]) -> _Openings:
    found: _Openings = {}
    for node, window in windows.items():
        if window.history:
            edges, spans = window.split(node.args)
            edge, length = (spans[0][0], edges[0].value) if window.rolling else (edges[0], 0)
            lengths = found.setdefault((edge, node.frame), {})
            lengths[window.history.name] = max(float(length), lengths.get(window.history.name, -math.inf))
    return found


def _earliest(evaluation: Evaluation, openings: _Openings) -> dict[str, list[float]]:
    """When each roster's earliest window of each measure opens."""
    opens: dict[str, Column] = {}
    for (edge, frame), lengths in openings.items():
        firsts = evaluation.at(edge, frame, evaluation.frames.starts(frame, Frame.ROSTER))
        for name, length in lengths.items():
            opens[name] = np.minimum(firsts - length, opens.get(name, np.inf))
    return {name: column.tolist() for name, column in opens.items()}


def _of_costs(roster: Roster, opens: dict[str, float]) -> Iterator[str]:
    """A cost is never undecided, so this is all that tells of the totals that it lacks."""
    start = roster.timeline.start
    for measure, since in sorted(opens.items()):
        if start and (known := roster.history.known_since(measure, start)) > from_minute(max(since, 0)):
            yield f"The cost reads the total '{measure}' before {format_instant(known)}, which history does not give"
