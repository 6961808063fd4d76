"""The engine: one ruleset, resolved for one operator and crew category, and compiled."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import fields, replace
from datetime import UTC, date, datetime
from difflib import get_close_matches
from functools import cache, partial
from os import PathLike
from pathlib import Path
from typing import Any, Self, TypeVar

from legality.arguments import forgiving
from legality.engine.columns.atlas import Atlas
from legality.engine.columns.crews import Crews
from legality.engine.columns.moves import Moves
from legality.engine.describing import describe
from legality.engine.examiner import LocalExaminer
from legality.engine.headroom import capped_totals, doubts
from legality.engine.programs import Programs
from legality.engine.revision import revision_of
from legality.engine.search.continuations.people import People
from legality.engine.search.continuations.previews import Previewer
from legality.engine.search.continuations.session import LocalContinuationSession
from legality.engine.search.requests import category_of
from legality.engine.search.roster_inputs import RosterInputs
from legality.engine.search.rosters import LocalRosterSession
from legality.engine.search.session import LocalSession
from legality.engine.tracing.inspector import Inspector, instead_of_tracing
from legality.engine.verdicts.checking import Subject, legs_of
from legality.engine.verdicts.disclosure import Disclosure
from legality.errors import Code, InputError, suggest, warn, within
from legality.formats.text.files import FilePath
from legality.model.airports import Airports
from legality.model.answers import (
    Availability,
    Change,
    Consequences,
    Headroom,
    JointConsequences,
    Lateness,
    NoticeGiven,
    Order,
    Retiming,
    RulesetSummary,
)
from legality.model.description import Choice, Description
from legality.model.legs import Leg, Pairing, Schedule
from legality.model.plan_limits import PlanLimit
from legality.model.rosters import Activity, Roster, with_kinds
from legality.model.times import in_utc, to_minute
from legality.model.traces import Values
from legality.model.values import as_written
from legality.model.verdicts import Verdict
from legality.plugins.loading import Plugin, listed, load_plugins
from legality.plugins.reach import misses
from legality.plugins.requirements import check_requirements
from legality.questions import availability, changes, joint_changes, lateness
from legality.questions.examiner import Backend
from legality.questions.together import NOT_JUDGED, check_together
from legality.rules.loading.layers import categories_of, operators_of, resolve
from legality.rules.loading.library import Source, load_source
from legality.stream import ContinuationSession, RosterSession, Session

_Answer = TypeVar("_Answer")


class Engine:
    """Judges pairings and rosters in this process. Threads may share one.

    Verdicts name each override and derogation, and each airport that was given another zone than the published one.
    A pickled copy loads the same files again, and fails if they no longer give this revision.

    Args:
        rules: A shipped ruleset's name, or a YAML file's path.
        operator: Whose layer of the ruleset applies. By default, the one that the ruleset states, if any.
        category: The crew category, such as `flight` or `cabin`.
        overrides: New values for parameters, by name.
        derogation: The approval that lets `overrides` loosen a regulator's parameter.
        plugins: Python files, or objects with hooks. Installed plugins are always found.
        airports: Time zones by airport code, to add to the published ones or replace them.

    Attributes:
        name: The ruleset's name.
        operator: The operator that applies, or None.
        category: The crew category.
        revision: A hash of the resolved rules. One revision covers every category.
        choice: All that chose these rules, as a plan records it.
    """

    @forgiving
    def __init__(
        self,
        rules: FilePath | Source,
        *,
        operator: str | None = None,
        category: str = "flight",
        overrides: Mapping[str, object] | None = None,
        derogation: str | None = None,
        plugins: Iterable[object] = (),
        airports: Mapping[str, str] | None = None,
    ) -> None:
        source = rules if isinstance(rules, Source) else load_source(rules)
        named = listed(plugins)
        loaded = load_plugins(named)
        self.name, self.operator, self.category = source.name, operator or source.operator, category
        notes = [*_about_operator(source, self.operator, loaded), *_about_plugins(source, self.operator, loaded)]
        written = {name: as_written(value) for name, value in (overrides or {}).items()}
        ruleset = resolve(source, self.operator, category, written, derogation)
        check_requirements(ruleset, loaded, categories := categories_of(source, self.operator))
        if not any(isinstance(each, Plugin) for each in named):
            _warn_if_idle(self.operator, [plugin for plugin in loaded if not plugin.installed])
        every = [ruleset]
        for other in categories - {category}:
            # A category that cannot take these overrides gives no verdicts under them.
            with suppress(InputError):
                every.append(resolve(source, self.operator, other, written, derogation))
        self._plugins = [plugin for plugin in loaded if plugin.applies_to(self.operator, category)]
        self._airports, self._categories = Airports(airports), categories
        self.revision = revision_of(every, loaded, self._airports.own)
        self._programs = Programs(ruleset, self._plugins, self._airports, self.revision)
        duties = self._programs.general.scope.duties
        notes += (*duties.set_aside, *duties.chosen)
        for warning in duties.warnings():
            warn(warning)
        self._own_examiner = LocalExaminer(self._programs.general, self._airports)
        self._inspector = Inspector(ruleset, self._plugins, self._airports, source.files[-1].get("calendar", {}))
        # Only now are the derogations complete, since compiling runs the plugins.
        self._disclosure = Disclosure(notes, ruleset, self._airports.own)
        same: dict[str, Any] = {"operator": operator, "overrides": written, "derogation": derogation}
        same["airports"] = self._airports.own
        self.choice = Choice(
            ruleset=self.name,
            operator=self.operator,
            category=category,
            revision=self.revision,
            file=str(source.address) if isinstance(source.address, Path) else "",
            overrides=written,
            derogation=str(derogation or ""),
            plugins=tuple(plugin.name for plugin in self._plugins),
            airports=dict(self._airports.own),
        )
        self._sibling: Callable[..., Engine] = cache(partial(Engine, source, plugins=loaded, **same))
        self._operators = partial(_operators_in, source, loaded)
        anywhere = [Path(each).resolve() if isinstance(each, str | PathLike) else each for each in named]
        self._again = partial(Engine, source.address, category=category, plugins=anywhere, **same)

    def __reduce__(self) -> tuple[object, ...]:
        return _load_again, (self._again, self.revision)

    def __enter__(self) -> Self:
        """So that it stands wherever a `Client` does. It has nothing to close."""
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def __repr__(self) -> str:
        return f"<Engine {self.name}, operator {self.operator}, category {self.category}>"

    @forgiving
    def check(
        self, subjects: Iterable[Pairing | Roster], *, explain: bool = False, trace: str = "", together: bool = False
    ) -> list[Verdict]:
        """One verdict for each pairing or roster, in order.

        Args:
            subjects: A pairing is judged alone, as a roster that holds only it. A roster that names another crew
                category is judged by that category's rules.
            explain: Give each verdict its readings and accounts.
            trace: A rule's name. Each verdict then has its `traces`: one for each place where the rule is broken, or
                else one for the place where it comes closest to its limit.
            together: Judge the rules on who flies together too, among the rosters.
        """
        subjects = list(subjects)
        verdicts = self._in_groups(subjects, lambda engine, own, rosters: engine._check(own, rosters, explain))
        if together:
            rosters = {at: each for at, each in enumerate(subjects) if isinstance(each, Roster)}
            judged = iter(check_together(self, [*rosters.values()], [verdicts[at] for at in rosters]))
            verdicts = [next(judged) if at in rosters else each for at, each in enumerate(verdicts)]
        if not trace:
            return verdicts
        engines = [self, *(self._of_subject(each) for each in subjects)]
        if trace not in (known := {rule.name for each in {*engines} for rule in each._programs.general.rules}):
            cure = instead_of_tracing(self._programs.general.scope.ruleset, trace) or suggest(trace, known)
            raise Code.UNKNOWN_NAME.error(f"ruleset {self.name} has no rule '{trace}' to trace", cure)
        traces = self._in_groups(subjects, lambda engine, own, _: [engine._inspector.traces(trace, it) for it in own])
        return [replace(verdict, traces=own) for verdict, own in zip(verdicts, traces, strict=True)]

    @forgiving
    def evaluate(self, expression: str, subjects: Iterable[Pairing | Roster], *, trace: bool = False) -> list[Values]:
        """An expression's value at each place in each pairing or roster.

        Args:
            expression: In the rule language. It may use every name that a rule in the ruleset's own file could.
            subjects: As for `check`.
            trace: Give each value its `steps`.
        """
        if not (subjects := list(subjects)):
            return self._inspector.values(expression, [], False, trace)
        return self._in_groups(subjects, lambda it, own, rosters: it._inspector.values(expression, own, rosters, trace))

    @forgiving
    def open(
        self, schedule: Sequence[Leg], bases: Sequence[str], *, limits: Sequence[PlanLimit] = (), cases: bool = False
    ) -> Session:
        """Begin judging candidate pairings in bulk.

        Args:
            schedule: The legs that candidates are made of. A move refers to one by its position here.
            bases: The airports at which crews are based. A batch refers to one by its position here.
            limits: Limits on the whole plan, beside the ruleset's own.
            cases: Whether the caller knows the outline's `cases`, and wants them where a cost has any.
        """
        program, analysis = self._programs.for_planning(schedule, limits)
        table = Moves(tuple(schedule), Atlas(program.graph, self._airports))
        session, told = (
            LocalSession(program, analysis, self.revision, table, Crews(table, tuple(bases)), cases),
            self._disclosure,
        )
        notes = (*told.notes, *program.skipped)
        session.outline = replace(session.outline, derogations=told.derogations, assumptions=notes)
        return session

    @forgiving
    def open_rosters(self, crews: Sequence[Roster], work: Sequence[Pairing | Activity]) -> RosterSession:
        """Begin judging candidate rosters in bulk. Each is one of the crews, with some of the work added.

        Args:
            crews: Each person's fixed entries and history. All are of one category, whose rules judge them.
            work: The pairings and activities to give out.
        """
        if (category := category_of(crews, self.category)) != self.category:
            return self._sibling(category=category).open_rosters(crews, work)
        inputs = RosterInputs(crews, work, self._programs.general.scope.declared)
        compiled = self._programs.for_rosters(
            [*inputs.legs, *(leg for crew in inputs.crews if crew.published for leg in legs_of(crew.published))]
        )
        atlas, told = Atlas(compiled.program.graph, self._airports), self._disclosure
        session = LocalRosterSession(compiled, atlas, self.revision, inputs)
        notes = (*told.notes, *told.kinds.values())
        session.outline = replace(session.outline, derogations=told.derogations, assumptions=notes)
        return session

    @forgiving
    def open_continuations(
        self, rosters: Sequence[Roster], schedule: Sequence[Leg], *, now: datetime, until: datetime | None = None
    ) -> ContinuationSession:
        """Begin judging in bulk what people could fly next, each from where their past leaves them.

        Args:
            rosters: Each person's whole roster, at the best known times. All are of one category.
            schedule: The legs that anyone may be given, at their expected times. A move refers to one by its position.
            now: Legs that depart earlier stay as they are.
            until: So do those that depart then or later. By default, none.
        """
        if (category := category_of(rosters, self.category)) != self.category:
            return self._sibling(category=category).open_continuations(rosters, schedule, now=now, until=until)
        now, until, schedule = in_utc(now, "now"), until and in_utc(until, "until"), tuple(schedule)
        if until and until <= now:
            raise Code.TIMES_OUT_OF_ORDER.error("until is not after now", "give a later one, or none")
        Schedule(schedule)  # It refuses an id that repeats, and what belongs to one crew.
        twins = (each.published for each in rosters if each.published)
        own = [leg for each in (*rosters, *twins) for leg in legs_of(each)]
        compiled, pieces = self._programs.for_continuations(own, schedule)
        atlas, declared = Atlas(compiled.program.graph, self._airports), self._own_examiner.declared
        people = People(compiled.program, compiled.nodes, declared, atlas, rosters, schedule, now, until)
        previewer = Previewer(pieces, Atlas(pieces.program.graph, self._airports), self.revision, people)
        session, told = LocalContinuationSession(compiled, people, previewer), self._disclosure
        notes = (*told.notes, *told.kinds.values())
        session.outline = replace(session.outline, derogations=told.derogations, assumptions=notes)
        return session

    @forgiving
    def describe(self, on: date | None = None, *, category: str = "") -> Description:
        """The rules and their values, with every layer applied.

        Args:
            on: Dated parameters are as at noon UTC on this day. By default, today.
            category: Another crew category than the engine's own.
        """
        if category not in ("", self.category):
            return self._sibling(category=category).describe(on)
        day = on or datetime.now(UTC)
        noon = to_minute(datetime(day.year, day.month, day.day, 12, tzinfo=UTC))
        plugins = [plugin.name for plugin in self._plugins]
        return describe(self._programs.general, self.revision, plugins, self._disclosure.notes, noon)

    def rulesets(self) -> list[RulesetSummary]:
        """The rules at hand. An engine holds one ruleset, where a server may hold many."""
        described = self.describe()
        return [RulesetSummary(**{field.name: getattr(described, field.name) for field in fields(RulesetSummary)})]

    @forgiving
    def with_overrides(
        self, overrides: Mapping[str, object], derogation: str | None = None
    ) -> AbstractContextManager["Engine"]:
        """Another engine with some parameters changed. Use it in a `with` block, so that a client's copy is closed.

        Args:
            overrides: New values by name, on top of this engine's own overrides.
            derogation: The approval for them. By default, this engine's.
        """
        given = derogation or self.choice.derogation or None
        return nullcontext(self._again(overrides={**self.choice.overrides, **overrides}, derogation=given))

    @forgiving
    def what_if(
        self,
        roster: Roster,
        *,
        add: Iterable[Pairing | Activity] = (),
        remove: Iterable[str] = (),
        retime: Iterable[Retiming] = (),
        notice: NoticeGiven = "unknown",
        contact: datetime | None = None,
        carry_delay: bool = False,
    ) -> Consequences:
        """The violations that a change to a roster brings and takes away.

        Args:
            roster: The roster before the change. If it has no `published` roster, it counts as published itself.
            add: Pairings and activities to add, last of all. Sickness takes off the work that it overlaps.
            remove: Ids of pairings, loose legs and activities to remove, first of all. What has begun still counts.
            retime: New times for legs.
            notice: How the crew hears of the change: `told` in time to stay at rest, only once it has `reported`, or
                so early that it is a `new_plan`. `unknown` takes the worse of `told` and `new_plan`.
            contact: When the crew hears of it.
            carry_delay: What follows a retimed leg in its duty leaves as soon as its sit allows, and never early.
        """
        change = Change(
            roster,
            add=[*add],
            remove=[*remove],
            retime=[*retime],
            notice=notice,
            contact=contact,
            carry_delay=carry_delay,
        )
        return changes.what_if(self._backend, change)

    @forgiving
    def what_if_together(self, changes: Iterable[Change]) -> JointConsequences:
        """`what_if` for several people at once, as in a swap. Their seats, and who flies together, are judged too.

        Args:
            changes: One for each person whose roster changes, and for each of the others aboard.
        """
        return joint_changes.what_if_together(self._backend, [*changes])

    @forgiving
    def who_can_fly(
        self,
        pairing: Pairing,
        rosters: Iterable[Roster],
        *,
        call_out: bool = True,
        contact: datetime | None = None,
        rank: str = "",
        aboard: Iterable[Roster] = (),
        order: Order = "given",
    ) -> Availability:
        """The rosters that stay legal with a pairing added, and the reasons of the others.

        Args:
            pairing: The open pairing.
            rosters: The people to try.
            call_out: Call crews on standby or reserve for it. If false, a pairing that overlaps one does not fit.
            contact: When they are called. By default a standby is called as it begins, and a reserve at the latest.
            rank: The open seat. Only those may take it whose attribute `rank` and crew category fit.
            aboard: The rosters of the others aboard, for the seats that they hold and the rules on who flies together.
            order: Rank the legal ones by added `cost` or by `margin`. That takes longer.
        """
        return availability.who_can_fly(self._backend, pairing, rosters, call_out, contact, rank, aboard, order)

    @forgiving
    def how_late(self, subject: Pairing | Roster, leg: str, *, pairing: str = "") -> Lateness:
        """The latest on-blocks time and release of a duty, wherever the delay falls, and the earliest report after it.

        Args:
            subject: The pairing or roster that holds the duty.
            leg: The id of any entry of the duty, or of the standby or reserve from which it was called.
            pairing: The id of its pairing, needed only where several legs of a roster have the id `leg`.
        """
        return lateness.how_late(self._backend, subject, leg, pairing)

    @forgiving
    def headroom(self, roster: Roster, at: datetime) -> Headroom:
        """For each total that a rule caps, what is used at an instant, and the room that later work leaves.

        Args:
            roster: One person's roster, with its history.
            at: When work would be added. It is not before the roster's start.
        """
        at, engine = in_utc(at, "the instant"), self._of_subject(roster)
        totals = capped_totals(engine._inspector, with_kinds(roster, engine._programs.general.scope.declared), at)
        notes = [*engine._disclosure.notes, *doubts(roster, at, totals, engine.check([roster])[0])]
        return Headroom(roster=roster.id, at=at, totals=tuple(totals), assumptions=tuple(notes), revision=self.revision)

    @property
    def _backend(self) -> Backend:
        return Backend(self.revision, self.check, self._examiner, self, self._categories - {self.category})

    def _of_category(self, category: str, roster: str) -> "Engine":
        try:
            return self if category in ("", self.category) else self._sibling(category=category)
        except InputError as error:
            raise within(f"roster {roster}", error) from None

    def _of_operator(self, operator: str) -> "Engine":
        other = self._sibling(operator=operator, category=self.category)
        # A pickled copy loads the plugins from their files.
        other._again = partial(self._again, operator=operator)
        return other

    def _of_subject(self, subject: Subject) -> "Engine":
        return self._of_category(subject.category, subject.id) if isinstance(subject, Roster) else self

    def _in_groups(
        self, subjects: Sequence[Subject], answer: Callable[["Engine", list[Subject], bool], Sequence[_Answer]]
    ) -> list[_Answer]:
        """An answer for each, in order. Pairings are asked about together, and so are each category's rosters."""
        groups: dict[tuple[bool, str], list[int]] = defaultdict(list)
        for number, subject in enumerate(subjects):
            category = subject.category if isinstance(subject, Roster) else ""
            groups[isinstance(subject, Roster), category or self.category].append(number)
        answers: dict[int, _Answer] = {}
        for (rosters, _), numbers in groups.items():
            engine, own = self._of_subject(subjects[numbers[0]]), [subjects[n] for n in numbers]
            kinds = engine._programs.general.scope.declared
            own = [with_kinds(each, kinds) if isinstance(each, Roster) else each for each in own]
            answers.update(zip(numbers, answer(engine, own, rosters), strict=True))
        return [answers[number] for number in range(len(subjects))]

    def _examiner(self, roster: Roster) -> LocalExaminer:
        return self._of_category(roster.category, roster.id)._own_examiner

    def _check(self, subjects: Sequence[Subject], rosters: bool, explain: bool) -> list[Verdict]:
        twins = (each.published for each in subjects if isinstance(each, Roster) and each.published)
        checker = self._programs.for_checking([*map(legs_of, (*subjects, *twins))], rosters)
        verdicts = [*map(self._disclosure.on, checker.check(subjects, explain), subjects)]
        if rosters and self._programs.general.crewing.together:
            return [replace(each, assumptions=(*each.assumptions, NOT_JUDGED)) for each in verdicts]
        return verdicts


def _load_again(load: Callable[[], Engine], revision: str) -> Engine:
    if (engine := load()).revision != revision:
        raise Code.OTHER_RULES.error(
            f"ruleset {engine.name} or a plugin differs from {revision}", "give every worker the same files"
        )
    return engine


def _operators_in(source: Source, plugins: Sequence[Plugin]) -> set[str]:
    return operators_of(source) | {name for plugin in plugins for name in plugin.binding.operators or ()}


def _about_operator(source: Source, operator: str | None, plugins: Sequence[Plugin]) -> tuple[str, ...]:
    """A misspelt operator would silently lose its own rules, so a name that nothing knows is refused or noted."""
    known = _operators_in(source, plugins)
    if operator is None and operators_of(source):
        # It names none, since a server may not show this caller who the others are.
        return ("No operator was chosen, so only the common rules apply; --operator adds the layer of one",)
    if operator is None or operator in known:
        return ()
    if any("operators" in file for file in source.files) or get_close_matches(operator.lower(), known, n=1, cutoff=0.8):
        raise Code.UNKNOWN_NAME.error(f"ruleset {source.name} has no operator '{operator}'", suggest(operator, known))
    return (f"No layer or plugin names the operator '{operator}', so only the common rules apply",)


def _about_plugins(source: Source, operator: str | None, plugins: Sequence[Plugin]) -> list[str]:
    return [miss.message for plugin in plugins for miss in misses(plugin, [source]) if miss.concerns(operator)]


def _warn_if_idle(operator: str | None, given: Sequence[Plugin]) -> None:
    """Whoever names plugins expects one to run. It is no note, since a server's verdict must be the same."""
    if not any(plugin.serves(operator) for plugin in given):
        chosen = f"the operator is '{operator}'" if operator else "no operator is chosen"
        for plugin in given:
            if names := ", ".join(map(repr, plugin.binding.operators or ())):
                problem = f"plugin '{plugin.name}' does not run, as it is bound to {names} and {chosen}"
                Code.UNREAD.warn(problem, "choose one with --operator")
