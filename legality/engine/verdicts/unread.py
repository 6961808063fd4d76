"""Notes on input that no rule reads, such as a misspelt column, so that nothing is ignored in silence."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from difflib import get_close_matches
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from legality.engine.evaluation.evaluator import Evaluation
from legality.engine.verdicts.odd_plans import odd_plans
from legality.errors import suggest
from legality.model.airports import airports_of
from legality.model.history import MEASURES
from legality.model.kinds import COMMON_CODES, KIND_CODE
from legality.model.legs import FIELDS, PLANNED_TIMES, Leg, Pairing, plain_name
from legality.model.pieces import Piece, outside_runs, pieces_of
from legality.model.rosters import Activity, GroundLeg, Roster
from legality.model.verdicts import Undecided
from legality.questions.operators import NO_LAYER
from legality.rules.compiling.program import Program
from legality.rules.compiling.terms import Level
from legality.rules.graph.inputs import EarlierStreak
from legality.rules.graph.nodes import CrewFact, Given, Published, Window, Within, everything_under, of_kind

_MOST_NAMED = 50
_ATTRIBUTES, _NOTICES, _OTHERS = map(attrgetter, ("attributes", "notices", "others"))
# A column could matter if it holds a time, a date or the code of an activity, or if its name speaks of the work.
_A_TIME = re.compile(r"\d:\d\d|\d[-/.]\d\d?[-/.]\d|\b\d\d?[- ]?(JAN|FEB|MA[RY]|APR|JU[NL]|AUG|SEP|OCT|NOV|DEC)", re.I)
_FOUR_DIGITS = re.compile(r"([01]\d|2[0-4])[0-5]\d ?[ZL]?([-+]1)?")
_NO_TIME = re.compile("flight|flt|number|no$|id$|code|pairing|trip|tail|reg|distance|miles|pax|seats")
# The solver reads these facts of a person, or they cannot matter.
_OF_PEOPLE = re.compile("^(rank|seniority|hire|birth|dob|dateofbirth|dateofhire)")
_CURE = "name its field with --column, declare it as an attribute, or remove it"
_OF_WORK = re.compile(
    "actual|augment|break|call|deadhead|delay|discretion|divert|duty|exten|fdp|notice|position|planned|release|report"
    "|reserve|^rest|rest$|split|standby"
)


class Remarks(NamedTuple):
    """Sentences on all that was not read, and what of it could matter."""

    notes: tuple[str, ...]
    undecided: tuple[Undecided, ...]


class Unread:
    def __init__(self, program: Program) -> None:
        declared, nodes = program.scope.attributes, list(everything_under(program.roots))
        parts = (node.op.key if isinstance(node.op, CrewFact) else node.op for node in nodes)
        histories = (part.history for part in parts if isinstance(part, Window | Within | EarlierStreak))
        self._totals = {plain_name(each.name): each.name for each in histories if each and "." not in each.name}
        self._compares = bool(of_kind(Published, nodes))
        told = {Given(program.scope.plan[name]) for name in ("call", "first_call", "second_notice")}
        own = everything_under(program.roots, but=program.scope.first_work())
        self._reads_notices = any(node.op in told for node in own)
        inputs = program.scope.inputs.attributes
        self._may_state_plans = inputs is None or any(program.scope.plan[it].name in inputs for it in PLANNED_TIMES)
        self._crew = [each for each, level in declared.items() if level is Level.ROSTER]
        self._legs = [each for each, level in declared.items() if level is not Level.ROSTER]
        self._of_crew, self._of_legs = (
            {plain_name(each.name): each.name for each in own} for own in (self._crew, self._legs)
        )

    def of(self, subjects: Sequence[Pairing | Roster], evaluation: Evaluation | None = None) -> Iterator[Remarks]:
        """For each subject, once the rules have read all that they need."""
        unreadable = defaultdict(list)
        for number, fault in self._faults(evaluation) if evaluation else ():
            unreadable[number].append(f"No rule needed this value, which cannot be read: {fault}")
        said: dict[tuple[str, bool], tuple[str, bool]] = {}

        def about(stated: Mapping[str, str], crew: bool, doubted: list[str]) -> Iterator[str]:
            for name in sorted(stated):
                if (name, crew) not in said:
                    said[name, crew] = self._sentence(name, crew, guess=len(said) < 10 * _MOST_NAMED)
                sentence, matters = said[name, crew]
                if sentence:
                    yield sentence
                    doubted += [name] * (matters or _looks_like_work(name, stated[name], crew))

        for number, subject in enumerate(subjects):
            every = subject.timeline.legs if isinstance(subject, Roster) else subject.legs
            legs, doubted = outside_runs(every), list[str]()
            odd = [*odd_plans(legs)][:_MOST_NAMED] if self._may_state_plans else ()
            if not odd and not _states_more(subject, legs):
                yield Remarks((*_about_base(subject, every),), ())
                continue
            stated: dict[str, str] = {}
            for name, text in (each for leg in filter(_ATTRIBUTES, legs) for each in _stated(leg)):
                # One value stands for a column, and it is one that could matter if any does.
                if name not in stated or (text != stated[name] and _looks_like_work(name, text, False)):
                    stated[name] = text
            notes = [*about(stated, False, doubted), *unreadable.get(number, ())]
            if not self._reads_notices and any(map(_NOTICES, legs)):
                notes.append("No rule reads the notices, beyond the reports that they give")
            if isinstance(subject, Roster):
                notes += about(dict(_stated(subject)), True, doubted)
                off = sorted({name for each in subject.timeline.days_off for name, _ in _stated(each)})
                notes += (f"No rule reads the attribute '{name}' of time off" for name in off)
                notes += self._about_history(subject, doubted)
            if len(notes) > _MOST_NAMED:
                notes[_MOST_NAMED:] = [f"No rule reads {len(notes) - _MOST_NAMED} more attributes"]
            missing = [f"the meaning of '{name}' ({_CURE})" for name in doubted]
            missing += subject.unread if isinstance(subject, Roster) else ()
            missing += (f"a likely planned time ({it.words}: check its date and clock)" for it in odd if it.in_doubt)
            notes += (f"{each.words}; it is judged as given" for each in odd)
            undecided = (Undecided("unread_column", words) for words in missing[:_MOST_NAMED])
            yield Remarks((*_about_base(subject, every), *notes), tuple(undecided))

    def _about_history(self, roster: Roster, doubted: list[str]) -> Iterator[str]:
        for name in sorted({name for total in roster.history.totals for name in total.others}):
            if plain_name(name) not in self._totals:
                yield f"No rule reads the earlier total '{name}'; {suggest(name, self._totals.values())}"
                doubted += [name] * len(get_close_matches(name, [*self._totals.values(), *MEASURES], n=1, cutoff=0.8))
        if roster.published and not self._compares:
            yield "No rule reads the published roster"

    def _faults(self, evaluation: Evaluation) -> Iterator[tuple[int, str]]:
        yield from evaluation.crews.stated.faults(self._crew)
        for leg, fault in evaluation.table.faults(self._legs):
            yield int(evaluation.batch.offsets.searchsorted(leg, side="right")) - 1, fault

    def _sentence(self, name: str, crew: bool, guess: bool) -> tuple[str, bool]:
        """What to say of an attribute that no rule reads, and whether its name shows that it could matter."""
        own, other = (self._of_crew, self._of_legs) if crew else (self._of_legs, self._of_crew)
        if (plain := plain_name(name)) in own:
            return "", False
        unread = f"No rule reads the {'crew attribute' if crew else 'attribute'} '{name}'"
        if plain in other:
            return f"{unread} there: state it {'on a leg or activity' if crew else 'for the crew member'}", True
        if name in (*PLANNED_TIMES, "notices") and not crew:
            return f"{unread}, which is only text here and not the field of that name", True
        if plain in ("operator", "crewoperator"):
            return f"{unread}: {NO_LAYER}", False
        fields = () if crew else (*FIELDS, *PLANNED_TIMES)
        if guess and (close := get_close_matches(plain, [*own, *fields], n=1, cutoff=0.8)):
            return f"{unread}, which may be a slip for '{own.get(close[0], close[0])}'", True
        # A person's position is their rank.
        is_rank = crew and plain in ("position", "crewposition")
        return f"{unread}, since the ruleset does not declare it", not is_rank and bool(_OF_WORK.search(plain))


def _states_more(subject: Pairing | Roster, legs: Sequence[Leg]) -> bool:
    """Whether it has anything that could go unread."""
    if any(map(_ATTRIBUTES, legs)) or any(map(_NOTICES, legs)):
        return True
    return isinstance(subject, Roster) and bool(
        subject.attributes
        or subject.unread
        or subject.published
        or any(map(_ATTRIBUTES, subject.timeline.days_off))
        or any(map(_OTHERS, subject.history.totals))
    )


def _stated(owner: Leg | Activity | Roster) -> Iterator[tuple[str, str]]:
    return ((name, text) for name, text in owner.attributes.items() if text and name != KIND_CODE)


@lru_cache(4096)
def _looks_like_work(name: str, text: str, crew: bool) -> bool:
    if crew and _OF_PEOPLE.match(plain_name(name)):
        return False
    is_clock = not crew and _FOUR_DIGITS.fullmatch(text) and not _NO_TIME.search(plain_name(name))
    return bool(is_clock or text in COMMON_CODES or _A_TIME.search(text))


def _touch(home: Set[str], legs: Iterable[Piece]) -> bool:
    flights = (each for each in legs if not isinstance(each, GroundLeg))
    return not all(home.isdisjoint(airports_of(each.origin) + airports_of(each.destination)) for each in flights)


def _about_base(subject: Pairing | Roster, legs: Sequence[Leg]) -> Iterator[str]:
    home = {*airports_of(subject.base)}
    is_away = not (_touch(home, pieces_of(legs)) or _touch(home, legs))
    if is_away and (first := next((leg.origin for leg in legs if not isinstance(leg, GroundLeg)), "")):
        yield (
            f"No flight touches the base {subject.base}, so all of them count as away from base; if {first} is an "
            f"airport of that base, write it {subject.base}+{first}"
        )
    for pairing in subject.pairings if isinstance(subject, Roster) else ():
        if pairing.base != subject.base and home.isdisjoint(airports_of(pairing.base)):
            yield f"Pairing {pairing.id} is of the base {pairing.base}, but is judged for a crew of {subject.base}"
