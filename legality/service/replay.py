"""Asking the questions of a decision log again."""

import gzip
import json
import zlib
from collections import ChainMap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from google.protobuf.json_format import ParseDict, ParseError

from legality.engine.revision import data_versions
from legality.errors import Code, InputError, PluginError
from legality.model.version import ENGINE_VERSION
from legality.rules.loading.approvals import is_approval
from legality.rules.loading.library import shipped_names
from legality.service.rpcs.cancellation import CancellableEngine
from legality.service.rpcs.outcomes import Comparable, drop_unlogged
from legality.service.rpcs.table import RPCS
from legality.service.server.calls.decisions import SCHEMA
from legality.service.server.rulesets.served import ServedRuleset
from legality.service.v1 import model_pb2 as pb
from legality.service.wire.refusals import Refusal
from legality.service.wire.walking import inside

_MOST_LEGS = 6


@dataclass(frozen=True, slots=True)
class ChangedAnswer:
    """One verdict or limit that is not as it was logged. `id` is that of the roster or pairing that it concerns."""

    line: int
    time: str
    method: str
    subject: str
    before: str
    after: str
    appear: tuple[str, ...]
    vanish: tuple[str, ...]
    id: str
    decision_id: str


@dataclass(slots=True)
class ReplayTotals:
    """`same_revision` counts the decisions that were replayed under the very rules that made them.

    Of the others, `other_data` were made with other time zone or airport data, and `unknown_data` do not say.
    `other_engine` were made by another version of Dutyline, or do not name one.
    """

    decisions: int = 0
    changed: int = 0
    same_revision: int = 0
    streams: int = 0
    failed: int = 0
    other_data: int = 0
    unknown_data: int = 0
    other_engine: int = 0


class Replay:
    """Without `rules`, each entry is judged by the shipped ruleset that it names. That name is never opened as a file.

    With `only`, entries for any other ruleset are skipped, and with `decision`, those with any other id.
    """

    def __init__(
        self, rules: str | None, only: str | None, plugins: Sequence[Path], airports: Path | None, decision: str = ""
    ) -> None:
        self._only, self._plugins, self._airports, self._decision = only, plugins, airports, decision
        self._given = ServedRuleset(rules, plugins, airports) if rules else None
        self._shipped: dict[str, ServedRuleset] = {}
        self.totals = ReplayTotals()

    def run(self, path: Path, complain: Callable[[str], None]) -> Iterator[ChangedAnswer]:
        """An entry that cannot be replayed is complained of and counted, and the rest go on."""
        for number, line in _lines(path):
            try:
                yield from self._replay(number, line)
            except (InputError, PluginError, Refusal) as error:
                self.totals.failed += 1
                complain(f"{path} line {number}: {error}")

    def _replay(self, number: int, line: bytes) -> list[ChangedAnswer]:
        entry = _parse(line)
        rpc, decision = RPCS[entry["method"]], str(entry.get("decision_id", ""))
        if self._decision not in ("", decision):
            return []
        if not rpc.replay:
            self.totals.streams += 1
            return []
        try:
            request = ParseDict(entry["request"], rpc.request())
            logged = ParseDict(entry["response"], rpc.response())
        except (KeyError, ParseError, TypeError) as error:
            raise Code.FILE_SYNTAX.error(f"the entry is damaged ({error})", "restore the line") from None
        if self._only not in (None, request.rules.ruleset):
            return []
        served = self._served(request.rules.ruleset)
        choice = served.choose(request.rules)
        if choice.derogation and not is_approval(choice.derogation):
            # No server accepts this now, but an audit needs the decisions of one that did.
            stand_in = choice._replace(derogation="logged without naming its approval")
            if served.deviations(stand_in).derogations:
                problem = f"the derogation {choice.derogation[:40]!r} names no approval, and would now be refused"
                Code.OTHER_RULES.warn(problem, "it is replayed as it was granted", f"line {number}")
                choice = stand_in
        response = rpc.respond(CancellableEngine(served.engine(choice)), request)
        drop_unlogged(response, logged)
        before, after = list(rpc.replay(logged)), list(rpc.replay(response))
        if len(before) != len(after):
            raise Code.FILE_SYNTAX.error("the answer does not match its question", "restore the line")
        when, asked, changes = (number, str(entry.get("time")), rpc.name), _Asked(request), []
        for old, new in zip(before, after, strict=True):
            if old != new:
                id = asked.owner(new.subject)
                found = asked.only(id, new, old), asked.only(id, old, new)
                changes.append(ChangedAnswer(*when, new.subject, old.words, new.words, *found, id, decision))
        self.totals.decisions += 1
        self.totals.changed += bool(changes)
        self.totals.same_revision += response.revision == logged.revision
        self.totals.unknown_data += "data" not in entry
        self.totals.other_data += entry.get("data") not in (None, data_versions())
        self.totals.other_engine += entry.get("engine_version") != ENGINE_VERSION
        return changes

    def _served(self, name: str) -> ServedRuleset:
        if self._given:
            return self._given
        if name not in shipped_names():
            raise Code.UNKNOWN_NAME.error(f"'{name}' is not a shipped ruleset", "give its file with --rules")
        if name not in self._shipped:
            self._shipped[name] = ServedRuleset(name, self._plugins, self._airports)
        return self._shipped[name]


class _Asked:
    """A request, for saying whom a change concerns and when."""

    def __init__(self, request: Any) -> None:
        self._request = request

    @cached_property
    def _subjects(self) -> dict[str, Any]:
        """Rosters come last, and so win an id that a pairing has too."""
        found = sorted(inside(self._request, pb.Roster, pb.Pairing), key=lambda each: isinstance(each, pb.Roster))
        return {each.id: each for each in found}

    @cached_property
    def _every_start(self) -> dict[str, Any]:
        """Work that is offered or added stands outside the rosters, and wins an id that one of them has too."""
        offered = (each for each in self._subjects.values() if isinstance(each, pb.Pairing))
        return _starts(self._request) | {id: start for each in offered for id, start in _starts(each).items()}

    def owner(self, subject: str) -> str:
        """An outcome's subject begins with an id, unless it concerns a request's one roster, or none in particular."""
        id = subject
        while id not in self._subjects and ", " in id:
            id = id.rpartition(", ")[0]
        if id in self._subjects:
            return id
        return str(self._request.roster.id) if hasattr(self._request, "roster") else subject

    def only(self, id: str, one: Comparable, other: Comparable) -> tuple[str, ...]:
        """What is broken in `one` and not in `other`, each with its date in UTC and its legs."""
        keys = (key for key in one.messages if key not in other.broken)
        return tuple(self._place(id, one.legs[key]) + one.messages[key] for key in keys)

    def _place(self, id: str, legs: Sequence[str]) -> str:
        # Ids may repeat from one roster to the next, so the owner's come first. The rest is work that is added.
        starts = ChainMap(_starts(self._subjects[id]) if id in self._subjects else {}, self._every_start)
        days = sorted({str(starts[leg].ToDatetime().date()) for leg in legs if leg in starts})
        dates = " to ".join(dict.fromkeys(days[:1] + days[-1:]))
        named = ", ".join(legs) if len(legs) <= _MOST_LEGS else f"{legs[0]} to {legs[-1]}"
        return f"{dates} {named}: ".lstrip() if legs else ""


def _starts(message: Any) -> dict[str, Any]:
    """By id. The first wins, so a roster's own entries do over those that were published."""
    entries = [*inside(message, pb.Leg, pb.Activity)]
    return {each.id: each.departure if isinstance(each, pb.Leg) else each.start for each in reversed(entries)}


def _parse(line: bytes) -> dict[str, Any]:
    try:
        entry = json.loads(line.decode("utf-8-sig"))
    except (ValueError, RecursionError):
        raise Code.WRONG_KIND_OF_FILE.error(
            "this is not a whole line of JSON in UTF-8", "give a file that --decision-log wrote"
        ) from None
    if not isinstance(entry, dict) or "schema" not in entry:
        raise Code.WRONG_KIND_OF_FILE.error("this is not a decision", "give a file that --decision-log wrote")
    if entry["schema"] != SCHEMA or entry.get("method") not in [name for name, rpc in RPCS.items() if rpc.logged]:
        raise Code.NEWER_SCHEMA.error("this Dutyline cannot read the entry", "upgrade Dutyline")
    return entry


def _lines(path: Path) -> Iterator[tuple[int, bytes]]:
    """One at a time, since a log may be larger than memory. A rotated log may be gzipped."""
    try:
        with path.open("rb") as file:
            lines = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            yield from ((number, line) for number, line in enumerate(lines, 1) if line.strip())
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise Code.FILE_UNREADABLE.error("the gzip file is damaged or cut short", "compress it again", path) from None
    except OSError as error:
        raise Code.FILE_UNREADABLE.error(f"cannot be read ({error.strerror})", "check the path", path) from None
