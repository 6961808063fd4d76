"""Specialising a ruleset: it is compiled again for each kind of input, without what that input cannot state.

All the programs give the same verdicts.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain
from operator import attrgetter

from legality.engine.columns.attributes import attribute_names
from legality.engine.search.continuations.rules import ContinuationProgram, PreviewProgram
from legality.engine.search.resource_bounds import Analysis, analyse
from legality.engine.search.rosters import RosterProgram
from legality.engine.verdicts.checking import Checker
from legality.errors import Code
from legality.model.airports import Airports
from legality.model.legs import Leg, plain_name, states_plan
from legality.model.pieces import outside_runs
from legality.model.plan_limits import PlanLimit
from legality.model.times import format_instant, from_minute, to_minute
from legality.plugins.loading import Plugin, extend
from legality.rules.compiling.facts import Inputs
from legality.rules.compiling.plan_limits import with_limits
from legality.rules.compiling.planned import PLAN_FIELDS
from legality.rules.compiling.program import Program
from legality.rules.compiling.scope import Scope
from legality.rules.loading.layers import Ruleset
from legality.rules.loading.parameters import changes_of, timeline

_SESSIONS_KEPT = 8
_EDGES = frozenset({"report", "release"})


class Programs:
    """`general` suits any input. It is compiled at once, so that every mistake is found at load."""

    def __init__(self, ruleset: Ruleset, plugins: Sequence[Plugin], airports: Airports, revision: str) -> None:
        self.general = general = extend(Scope(ruleset, Inputs()), plugins)

        def compiled(inputs: Inputs) -> Program:
            return general if inputs == Inputs() else extend(Scope(ruleset, inputs), plugins)

        def planner(inputs: Inputs, limits: tuple[PlanLimit, ...]) -> tuple[Program, Analysis]:
            program = extend(Scope(with_limits(ruleset, limits), inputs), plugins) if limits else compiled(inputs)
            return program, analyse(program)

        self._checker = lru_cache(None)(lambda inputs: Checker(compiled(inputs), general, airports, revision))
        self._planner = lru_cache(_SESSIONS_KEPT)(planner)
        self._of_rosters = lru_cache(_SESSIONS_KEPT)(lambda inputs: RosterProgram.of(compiled(inputs)))
        self._of_continuations = lru_cache(_SESSIONS_KEPT)(lambda inputs: ContinuationProgram.of(compiled(inputs)))
        self._of_previews = lru_cache(_SESSIONS_KEPT)(lambda inputs: PreviewProgram.of(compiled(inputs)))
        entries = ruleset.names.items()
        self._declared = {name.partition(".")[2] for name, entry in entries if entry.section == "attributes"}
        dated = {name: entry.body for name, entry in entries if "values" in entry.body}
        self._changes = sorted({-math.inf, math.inf, *(since for body in dated.values() for since in changes_of(body))})
        self._begins = max(((timeline(body)[0][0], name) for name, body in dated.items()), default=(-math.inf, ""))

    def for_checking(self, sequences: Sequence[Sequence[Leg]], rosters: bool) -> Checker:
        """No input can make it compile more than four checkers."""
        self._require_values(chain.from_iterable(sequences))
        stated = self._stated([*chain.from_iterable(map(outside_runs, sequences))])
        return self._checker(Inputs(None if stated else _EDGES, rosters))

    def for_rosters(self, legs: Sequence[Leg]) -> RosterProgram:
        """For many rosters of these legs. What none of them states is compiled away."""
        self._require_values(legs)
        stated = self._stated(legs) | {edge for edge in _EDGES if any(getattr(leg, edge) for leg in legs)}
        return self._of_rosters(Inputs(frozenset(stated), True, pasts=False))

    def for_continuations(
        self, own: Sequence[Leg], schedule: Sequence[Leg]
    ) -> tuple[ContinuationProgram, PreviewProgram]:
        """For rosters of people's `own` legs and the schedule's, and for pieces that hold only the schedule's."""
        self._require_values(legs := [*own, *schedule])
        stated = self._stated(legs).union(PLAN_FIELDS, _EDGES)
        pieces = Inputs(frozenset(self._stated(schedule)), True, pasts=False)
        return self._of_continuations(Inputs(frozenset(stated), True, pasts=False)), self._of_previews(pieces)

    def for_planning(self, legs: Sequence[Leg], limits: Sequence[PlanLimit] = ()) -> tuple[Program, Analysis]:
        """Nothing that is being planned has happened yet, so no leg is `actual`, whatever it says."""
        self._require_values(legs)
        if stated := self._stated(legs):
            self._checker(Inputs(None, False)).require_possible([leg for leg in legs if leg.attributes])
        stated -= {"actual"}
        stated |= {edge for edge in _EDGES if any(getattr(leg, edge) for leg in legs)}
        departures = [to_minute(leg.departure) for leg in legs] or [0]
        first, last = (bisect_right(self._changes, end(departures)) for end in (min, max))
        period = self._changes[first - 1], self._changes[last] - 1
        return self._planner(Inputs(frozenset(stated), False, period, pasts=False), tuple(limits))

    def _stated(self, legs: Sequence[Leg]) -> set[str]:
        """The declared attributes that any of the legs states, and the fields of a plan if one has any."""
        names = {*map(plain_name, attribute_names(legs))}
        stated = {name for name in self._declared if plain_name(name) in names} if names else names
        return stated.union(PLAN_FIELDS) if any(map(states_plan, legs)) else stated

    def _require_values(self, legs: Iterable[Leg]) -> None:
        since, name = self._begins
        first = min(legs, key=attrgetter("departure"), default=None) if since > 0 else None
        if first and to_minute(first.departure) < since:
            raise Code.MISSING_VALUE.error(
                f"the parameter '{name}' has no value before {format_instant(from_minute(since))}",
                "give it an earlier date, or a 'value' that holds until its first",
                f"leg {first.id}",
            )
