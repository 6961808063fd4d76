"""Undecided rules: those that hold in the history that a verdict assumes, but break in another that fits the roster.

This is scenario analysis. The rules that read a missing fact are evaluated again with each of its other values.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache

import numpy as np

from legality.engine.evaluation.as_planned import PlannedView
from legality.engine.evaluation.compiled.tape import LazyTape
from legality.engine.evaluation.evaluator import Evaluation
from legality.model.rosters import Roster
from legality.model.verdicts import Undecided
from legality.rules.compiling.program import Program, Rule
from legality.rules.graph.frames import Frame
from legality.rules.graph.inputs import EarlierTotal, Measure
from legality.rules.graph.nodes import CrewFact, Node, Reads, Window, everything_under, of_kind, reachable
from legality.rules.graph.values import uniform

# One for each set of rules that missing facts leave open.
_TAPES_KEPT = 32
# What a lone pairing lacks.
NO_ROSTER = "a roster with its history"


class OtherPasts:
    """Which facts of the past each rule of a program reads. The rules are tried again in the other pasts."""

    def __init__(self, program: Program) -> None:
        self._rules = [rule for rule in program.rules if not rule.warning and not rule.on_input]
        nodes = list(everything_under([rule.holds for rule in self._rules]))
        readers, known = _readers(nodes), set(nodes)
        self._assumed = sorted((each for each in program.scope.assumed if each.node in known), key=lambda it: it.fact)
        self._windows = {
            node: (window.history, window.reach)
            for node, window in of_kind(Window, nodes).items()
            if window.history and not node.frame.calendar
        }
        self._reaches: dict[Measure, list[float]] = defaultdict(list)
        for measure, reach in dict.fromkeys(self._windows.values()):
            self._reaches[measure].append(reach)

        def above(starts: Iterable[Node]) -> set[Node]:
            return set(reachable(starts, readers.__getitem__))

        self._reading = {node: above([node]) for node in (*self._windows, *(each.node for each in self._assumed))}
        varied = {CrewFact("past"), *(CrewFact(EarlierTotal(measure)) for measure, _ in self._windows.values())}
        self._changed = above(node for node in nodes if node.op in varied)
        self._changed.update(*self._reading.values())
        self._open = [rule for rule in self._rules if any(rule.holds in each for each in self._reading.values())]
        self._tape = lru_cache(_TAPES_KEPT)(lambda roots: LazyTape(program, roots, moves_known=False))
        self.of_a_pairing = tuple(Undecided(rule.name, NO_ROSTER) for rule in self._open)

    @property
    def nodes(self) -> list[Node]:
        """Those that `undecided` asks of the usual past."""
        return [*(each.is_open for each in self._assumed), *(node for rule in self._rules for _, node in rule.untested)]

    def undecided(self, evaluation: Evaluation, planned: PlannedView) -> list[dict[str, dict[str, None]]]:
        """For each roster, the facts that are missing, by rule. Each duty is tried as flown and as planned."""
        found: list[dict[str, dict[str, None]]] = [defaultdict(dict) for _ in range(evaluation.batch.size)]
        for rule in self._rules:
            for fact, node in rule.untested:
                for row in _rosters(evaluation, rule, node, True):
                    found[row][rule.name][fact] = None
        if not evaluation.crews.rosters:
            return found
        facts = list(self._open_facts(evaluation))
        measures = {self._windows[node][0] for _, node, _, _ in facts if node in self._windows}
        read = {rule: [each for each in facts if rule.holds in self._reading[each[1]]] for rule in self._open}
        for number in range(1, 1 + max((pasts for _, _, _, pasts in facts), default=0)):
            # A rule whose facts have no further value is as it was in the past before.
            rules = [rule for rule in self._open if any(pasts >= number for _, _, _, pasts in read[rule])]
            other = evaluation.with_crews(evaluation.crews.in_past(number, measures), self._changed)
            # The compiled loop would fill the periods again from this past, where they are shared with the usual one.
            if roots := tuple(rule.holds for rule in rules if Reads.CALENDAR not in rule.holds.reads):
                other.prime(self._tape(roots))
            as_planned: dict[Rule, list[int]] = defaultdict(list)
            for breach in planned.breaches(other, set(rules)):
                as_planned[breach.rule] += breach.failing_rosters().tolist()
            for rule in rules:
                for row in (*_rosters(other, rule, rule.holds, False), *as_planned[rule]):
                    found[row][rule.name].update(_start_of(evaluation.crews.rosters[evaluation.batch.bases[row]]))
                    found[row][rule.name].update((fact, None) for fact, _, rows, _ in read[rule] if rows[row])
        return found

    def _open_facts(self, evaluation: Evaluation) -> Iterator[tuple[str, Node, list[bool], int]]:
        """Each fact that is lacking: the node that stands for it, who lacks it, and how many pasts it has."""
        crews, lacking = evaluation.crews, dict[tuple[Measure, float], list[bool]]()
        for measure, reaches in self._reaches.items():
            known = np.array([each.known_since(measure.name) for each in crews.evidence])
            table = (known > crews.column("start") - np.array(reaches)[:, None])[:, evaluation.batch.bases]
            lacking.update(((measure, reach), rows) for reach, rows in zip(reaches, table.tolist(), strict=True))
        for window, (measure, reach) in self._windows.items():
            if any(rows := lacking[measure, reach]):
                yield f"{measure.name} totals", window, rows, 1
        for each in self._assumed:
            if uniform(evaluation.value(each.is_open)) is not False:
                yield each.fact, each.node, evaluation.on(each.is_open, Frame.ROSTER).tolist(), each.pasts


def still_undecided(missing: Mapping[str, Iterable[str]], broken: Container[str]) -> list[Undecided]:
    """From one roster's missing facts. A rule that is broken is decided."""
    return [Undecided(rule, facts) for rule in missing if rule not in broken and (facts := ", ".join(missing[rule]))]


def _start_of(roster: Roster) -> dict[str, None]:
    """With no stated period, the time from the last total to the first entry is unknown, which is easily overlooked."""
    totals, first = roster.history.totals, roster.timeline.start
    is_gap = roster.start is None and totals and first and max(total.end for total in totals) < first
    return {"the start of the roster's period": None} if is_gap else {}


def _rosters(evaluation: Evaluation, rule: Rule, node: Node, wanted: bool) -> list[int]:
    """Those on which a truth has this value somewhere."""
    if uniform(evaluation.value(node)) is (not wanted):
        return []
    frame = rule.level.frame
    rows = evaluation.on(node, frame) == wanted
    marks = evaluation.frames.mark(Frame.ROSTER, evaluation.frames.owners(frame, Frame.ROSTER)[rows])
    return (marks if rule.is_about_days else marks & ~evaluation.frames.idle).nonzero()[0].tolist()


def _readers(nodes: Iterable[Node]) -> Mapping[Node, Sequence[Node]]:
    readers = defaultdict(list)
    for node in nodes:
        for part in node.sources:
            readers[part].append(node)
    return readers
