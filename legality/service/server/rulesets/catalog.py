"""The rulesets that a server holds, and which of them a caller may have."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from logging import WARNING
from pathlib import Path
from typing import TypeVar

from legality.engine.engine import Engine
from legality.errors import Code, Diagnostic, suggest
from legality.model.answers import RulesetSummary
from legality.plugins.reach import misses
from legality.service.rpcs.cancellation import CancelCheck, CancellableEngine
from legality.service.server.rulesets.served import Deviations, EngineKey, ServedRuleset
from legality.service.server.running import metrics
from legality.service.server.running.logs import log
from legality.service.server.running.reloading import Reloading
from legality.service.server.running.settings import ServerSettings
from legality.service.server.running.tokens import Caller
from legality.service.server.running.watchdog import Watchdog
from legality.service.v1 import model_pb2 as pb
from legality.service.wire import limits
from legality.service.wire.refusals import Reason, Refusal, bad_input, blaming, require_at_most

# Long enough for a client to reconnect after its stream broke.
_KEPT_AFTER_STREAM = 60.0
_MOST_KEPT = 256
_Result = TypeVar("_Result")


@dataclass(frozen=True, slots=True)
class ChosenEngine:
    """The engine for one request. `notes` are what its verdicts say of the request, beyond what the engine knows.

    `plugin_group` tells the watchdog which plugins it can run. `deviations` are how the request departs from the rules
    and airports as served.
    """

    engine: Engine
    choice: EngineKey
    watchdog: Watchdog
    plugin_group: Hashable | None
    deviations: Deviations
    notes: tuple[str, ...]
    check_cancelled: CancelCheck

    @property
    def cancellable(self) -> CancellableEngine:
        return CancellableEngine(self.engine, self.check_cancelled, self.notes + self.deviations.contradictions)

    def ask(self, question: Callable[[], _Result]) -> _Result:
        """Whatever uses the engine goes through here, in case a plugin hangs or the caller leaves."""
        self.check_cancelled()
        return self.watchdog.run(self.plugin_group, question, self.check_cancelled)


@dataclass(slots=True)
class _Kept:
    """A revision that stays in service for its open `streams`, and then `until` a time on the monotonic clock."""

    chosen: ChosenEngine
    streams: int = 0
    until: float = 0.0


def _key(revision: str, choice: EngineKey) -> tuple[str, EngineKey]:
    """One revision covers every category."""
    return revision, choice._replace(category="")


class Catalog:
    def __init__(self, settings: ServerSettings, watchdog: Watchdog) -> None:
        self._settings, self._watchdog = settings, watchdog
        self.rulesets: dict[str, Reloading[ServedRuleset]] = {}
        # A ruleset's name, by that name or by the path that the server was given.
        self._names: dict[str, str] = {}
        self._warned: set[str] = set()
        for given in dict.fromkeys(settings.rules):
            ruleset = Reloading(given, partial(self._load, given), lambda served: served.faults)
            name = self._names[given] = ruleset.current.name
            if self.rulesets.setdefault(name, ruleset) is not ruleset:
                raise Code.NAME_TAKEN.error(f"another ruleset is already named '{name}'", "change one's 'name:'", given)
        self._names.update((name, name) for name in self.rulesets)
        self._lock = threading.Lock()
        self._kept: dict[tuple[str, EngineKey], _Kept] = {}
        self._published: set[tuple[str, str, str]] = set()

    def _load(self, given: str, before: ServedRuleset | None) -> ServedRuleset:
        plugins, airports = self._settings.plugin or (), self._settings.airports
        served = ServedRuleset(given, plugins, airports, before, self._watchdog if before else None)
        if before:
            self.warn_of_plugins(served)
        return served

    def warn_of_plugins(self, fresh: ServedRuleset | None = None) -> None:
        """Log each plugin whose binding fits none of the rulesets. `fresh` is about to be put in service."""
        rulesets = [fresh if fresh and fresh.name == name else each.current for name, each in self.rulesets.items()]
        plugins, sources = (fresh or rulesets[0]).plugins, [served.source for served in rulesets]
        problems = {miss.message for plugin in plugins for miss in misses(plugin, sources)}
        for problem in sorted(problems - self._warned):
            log(WARNING, "plugin_idle", problem=problem)
        self._warned = problems

    def publish_revisions(self) -> None:
        """One that is no longer served stays at 0, since a worker cannot take a series away."""
        with self._lock:
            layers = ((name, *layer) for name, each in self.rulesets.items() for layer in each.current.layers.items())
            served = {(name, choice.operator or "", engine.revision) for name, choice, engine in layers}
            for labels in served ^ self._published:
                metrics.REVISIONS.labels(*labels).set(labels in served)
            self._published = served

    def _visible(self, caller: Caller) -> dict[str, ServedRuleset]:
        """A ruleset that states its operator is that operator's own, and others are not told that it exists."""
        current = {name: ruleset.current for name, ruleset in self.rulesets.items()}
        return {name: served for name, served in current.items() if caller.may_use(served.source.operator)}

    def summaries(self, caller: Caller) -> list[RulesetSummary]:
        offered = (summary for served in self._visible(caller).values() for summary in served.summaries)
        return [summary for summary in offered if caller.may_use(summary.operator)]

    def choose(self, rules: pb.Rules, caller: Caller, check_cancelled: CancelCheck) -> ChosenEngine:
        check_cancelled()
        require_at_most(rules.ByteSize(), limits.RULES_BYTES, "bytes", "rules", "put the values in the ruleset")
        served = self._find(rules.ruleset, caller)
        is_named = rules.operator or served.source.operator
        implied, notes = (None, ()) if is_named else served.implied_by(caller.operators or frozenset())
        choice = served.choose(rules, implied)
        if not caller.may_use(choice.operator):
            problem = f"this token is not for the operator '{choice.operator}'"
            raise Reason.FORBIDDEN.refusal(problem, suggest("", caller.operators or ()), "rules.operator")
        kept = self._kept.get(_key(rules.revision, choice))
        earlier = kept.chosen if kept and kept.chosen.engine.name == served.name else None
        deviations = earlier.deviations if earlier else served.deviations(choice)
        if not caller.overrides and (deviations.overrides or deviations.airports or deviations.contradictions):
            what = f"override '{deviations.overrides[0][0][:80]}'" if deviations.overrides else "move a known airport"
            cure = "use one without 'override: false' in the server's tokens file"
            field = "rules.overrides" if deviations.overrides else "rules.airports"
            raise Reason.FORBIDDEN.refusal(f"this token may not {what}", cure, field)
        if deviations.derogations and not caller.derogates:
            problem = f"this token may not give a derogation, which '{deviations.derogations[0].name}' needs"
            cure = "use one that has 'derogate: true' in the server's tokens file"
            raise Reason.FORBIDDEN.refusal(problem, cure, "rules.derogation")
        if earlier:
            engine = earlier.engine
            if choice.category != engine.category:
                with blaming("rules.category"):
                    sibling = partial(engine._sibling, category=choice.category)
                    engine = self._watchdog.run(earlier.plugin_group, sibling, check_cancelled)
            return replace(earlier, engine=engine, choice=choice, notes=notes, check_cancelled=check_cancelled)
        group = served.plugin_group(choice)
        try:
            engine = served.layers.get(choice) or self._watchdog.run(
                group, partial(served.engine, choice), check_cancelled
            )
        except Refusal as refusal:
            if refusal.field == "rules.operator" and caller.operators is not None:
                # The engine's own message names the other operators.
                problem = f"ruleset {served.name} cannot be used for '{choice.operator}'"
                refusal.diagnostic = Diagnostic(refusal.diagnostic.code, problem, "see its owner")
            raise
        if rules.revision not in ("", engine.revision):
            problem = f"the rules of {engine.name} changed from revision {rules.revision} to {engine.revision}"
            raise Reason.RULES_CHANGED.refusal(
                problem, "start again, so that no result mixes the two", "rules.revision"
            )
        return ChosenEngine(engine, choice, self._watchdog, group, deviations, notes, check_cancelled)

    def _find(self, name: str, caller: Caller) -> ServedRuleset:
        visible = self._visible(caller)
        if served := visible.get(self._names.get(name, "")):
            return served
        cure = suggest(Path(name[:200]).stem, visible)
        if not name:
            raise bad_input(Code.MISSING_VALUE, "no ruleset is named", cure, "rules.ruleset")
        raise Reason.UNKNOWN_RULESET.refusal(f"the server holds no ruleset '{name}'", cure, "rules.ruleset")

    @contextmanager
    def keeping(self, chosen: ChosenEngine) -> Iterator[None]:
        """While a stream is open, its revision also answers calls that name it, so that a solve can finish under it."""
        with self._lock:
            kept = self._kept.setdefault(_key(chosen.engine.revision, chosen.choice), _Kept(chosen))
            kept.streams += 1
        try:
            yield
        finally:
            with self._lock:
                kept.streams -= 1
                kept.until = time.monotonic() + _KEPT_AFTER_STREAM

    def forget_unused(self) -> None:
        with self._lock:
            for key, kept in list(self._kept.items()):
                if not kept.streams and (kept.until < time.monotonic() or len(self._kept) > _MOST_KEPT):
                    del self._kept[key]
