"""All that is wrong with one open file, in three steps from the quickest to the most thorough."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lsprotocol.types import DiagnosticSeverity as Severity

from legality.authoring.drafts import Draft
from legality.authoring.lint import examine
from legality.authoring.mistakes import Compiled, compile_layers
from legality.document import Text
from legality.editor.workspace import Workspace
from legality.errors import Code, Diagnostic, InputError, Position
from legality.rules.loading.library import Source, load_source

_PATIENCE = 0.15
_NOT_CHECKED = "give it to 'legality lsp' with --plugin FILE. Until then, unknown facts and functions are not reported"


class Problem(NamedTuple):
    """`at` is in the open file, or None for all of it. The fault's own place is another if it is `elsewhere`."""

    fault: Diagnostic
    severity: Severity
    at: Position | None
    elsewhere: bool = False


class Review:
    """`interrupt` is called often, and raises once the file has changed again.

    Where the layers take long, `report` is given the problems so far.
    """

    def __init__(
        self, path: Path, workspace: Workspace, interrupt: Callable[[], None], report: Callable[[list[Problem]], None]
    ) -> None:
        self._report, self._due = report, time.monotonic() + _PATIENCE
        self._path, self._workspace, self._interrupt = path, workspace, interrupt
        self._draft, self._compiled = Draft(workspace.unsaved), Compiled()
        self._source: Source | None = None
        self._first: list[Diagnostic] = []
        self._own: dict[str, bool] = {}

    def depends_on(self, path: Path) -> bool:
        """Without a whole ruleset, any file may be the one that is missing."""
        return not self._source or self._draft.is_partial or path in (*self._source.paths, *self._draft.links)

    def of_own_entries(self) -> list[Problem]:
        """Only what the file itself defines, and what that reads. Most of the time goes on what it inherits."""
        if (role := self._workspace.role_of(self._path)) is None or role.kind == "built-in":
            return []
        self._first = self._draft.errors_in_tests(self._path, role.kind == "test")
        if role.ruleset and role.kind != "test":
            try:
                self._source = load_source(role.ruleset, self._draft)
            except InputError as error:
                self._first.append(error.diagnostic)
        return self._compile(lambda name: self._is_own(name.place.name))

    def of_every_entry(self) -> list[Problem]:
        return self._compile(lambda name: True)

    def with_slow_lints(self) -> list[Problem]:
        return self._problems(self._compiled, thorough=True)

    def _compile(self, is_chosen: Callable[[Text], bool]) -> list[Problem]:
        def chosen(name: Text) -> bool:
            self._interrupt()
            return is_chosen(name)

        known = len(self._compiled.errors)

        def progress(so_far: Compiled) -> None:
            if len(so_far.errors) > known and time.monotonic() > self._due:
                self._report(self._problems(so_far))

        if source := self._source:
            plugins = self._workspace.plugins
            self._compiled = compile_layers(self._draft, source, plugins, chosen, (), self._compiled, progress)
        return self._problems(self._compiled)

    def _problems(self, compiled: Compiled, thorough: bool = False) -> list[Problem]:
        found = dict.fromkeys(self._first, Severity.Error)
        if self._source:
            plugins, airports = self._workspace.plugins, self._workspace.airports
            findings = examine(self._draft, self._source, compiled, plugins, airports, (), thorough, self._interrupt)
            found |= dict.fromkeys(findings.errors, Severity.Error) | dict.fromkeys(findings.doubts, Severity.Warning)
            found |= dict.fromkeys(findings.notes, Severity.Information)
            # It is only a warning, since a plugin that is given may be meant for another ruleset.
            if (failed := compiled.plugin_error) and not findings.errors:
                found[replace(failed.diagnostic, place=str(failed.diagnostic.place))] = Severity.Warning
        problems = (problem for fault, severity in found.items() for problem in self._shown(fault, severity, compiled))
        unique = {(each.at, each.fault.problem, each.elsewhere and each.fault.place): each for each in problems}
        return sorted(unique.values(), key=lambda problem: problem.at[1:] if problem.at else (0, 0))

    def _shown(self, fault: Diagnostic, severity: Severity, compiled: Compiled) -> Iterator[Problem]:
        """Of another file, only the errors. They stand on the entry that leads there."""
        if fault.code == str(Code.REQUIRED_PLUGIN) and not self._is_loaded(fault, compiled):
            fault, severity = replace(fault, cure=_NOT_CHECKED), Severity.Information
        at, is_error = fault.place, severity is Severity.Error
        if isinstance(at, Position) and self._is_own(at.file):
            yield Problem(fault, severity, at._replace(file=""))
        elif link := self._link_to(at):
            if is_error or fault.code == str(Code.REQUIRED_PLUGIN):
                yield Problem(fault, severity, link, True)
        elif is_error or not isinstance(at, Position):
            is_root = not self._source or self._source.paths[-1] == self._path
            if is_root or is_error:
                yield Problem(fault, severity if is_root else Severity.Information, None, True)

    def _link_to(self, place: Position | str) -> Position | None:
        path, seen = Path(place.file if isinstance(place, Position) else place).resolve(), set()
        while (name := self._draft.links.get(path)) is not None and path not in seen:
            if self._is_own(name.place.name) and isinstance(at := name.place.position, Position):
                return at
            seen.add(path)
            path = Path(name.place.name).resolve()
        return None

    def _is_loaded(self, requirement: Diagnostic, compiled: Compiled) -> bool:
        rulesets = (program.scope.ruleset for program in compiled.programs)
        named = {name for each in rulesets for name, _, _ in each.requires if name.place.position == requirement.place}
        return any(plugin.name in named for plugin in self._workspace.plugins)

    def _is_own(self, file: str) -> bool:
        if file not in self._own:
            self._own[file] = Path(file).resolve() == self._path
        return self._own[file]
