"""The Language Server Protocol, on pygls. Only the event loop publishes, and never for text that has since changed."""

import asyncio
import re
import threading
import traceback
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, NamedTuple

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from legality.authoring.drafts import Draft
from legality.editor.buffers import Buffer
from legality.editor.completion import offers
from legality.editor.cursor import Cursor, cursor_at
from legality.editor.definitions import definition, listed_file
from legality.editor.hover import hover
from legality.editor.names import Names
from legality.editor.ranges import span_of
from legality.editor.reviews import Problem, Review
from legality.editor.workspace import Role, Workspace
from legality.errors import Code, InputError, Position
from legality.model.version import ENGINE_VERSION
from legality.plugins.loading import Plugin

# In seconds. Slow lints and other open files wait for a pause in the typing.
PAUSE = 0.25
_ASKS = types.CompletionParams | types.HoverParams | types.DefinitionParams


@dataclass(slots=True)
class _File:
    """One that is open. `review` is the last that was finished."""

    uri: str
    version: int
    buffer: Buffer
    task: asyncio.Task[None] | None = None
    review: Review | None = None


class _Question(NamedTuple):
    workspace: Workspace
    path: Path
    role: Role
    cursor: Cursor
    buffer: Buffer

    def names(self) -> Names | None:
        with suppress(InputError):
            return Names(self.workspace, self.role, self.cursor)
        return None


class _Server(LanguageServer):
    def __init__(self, plugins: Sequence[Plugin], airports: Mapping[str, str]) -> None:
        super().__init__("dutyline", ENGINE_VERSION, text_document_sync_kind=types.TextDocumentSyncKind.Full)
        self._plugins, self._airports = plugins, airports
        self.files: dict[Path, _File] = {}
        self.was_shut_down = False
        # The file that is being typed in never queues behind the others, or behind slow lints.
        self._front, self._back = ThreadPoolExecutor(1), ThreadPoolExecutor(1)

    def snapshot(self) -> Workspace:
        uris = {*self.workspace.folders, *filter(None, [self.workspace.root_uri])}
        unsaved = {path: file.buffer.text for path, file in self.files.items()}
        return Workspace(unsaved, [*map(_path, sorted(uris))], self._plugins, self._airports)

    def put(self, uri: str, version: int, text: str) -> None:
        old = self.files.get(path := _path(uri))
        self.files[path] = _File(uri, version, Buffer(text, self.workspace.position_codec), old.task if old else None)
        self._start(path, is_typed_in=True)
        self.changed(path)

    def close(self, uri: str) -> None:
        if (file := self.files.pop(path := _path(uri), None)) and file.task:
            file.task.cancel()
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))
        self.changed(path)

    def changed(self, path: Path) -> None:
        """Review the other open files that may have read this one."""
        may_list = path in self.files and "topics" in self.files[path].buffer.text
        for other, file in self.files.items():
            if other != path and (may_list or not file.review or file.review.depends_on(path)):
                self._start(other, is_typed_in=False)

    def _start(self, path: Path, is_typed_in: bool) -> None:
        file = self.files[path]
        if file.task:
            file.task.cancel()
        file.review, file.task = None, asyncio.ensure_future(self._review(path, file, is_typed_in))

    async def _review(self, path: Path, file: _File, is_typed_in: bool) -> None:
        """The task is cancelled as soon as any text that it reads has changed."""
        is_stale, shown, loop = threading.Event(), None, asyncio.get_running_loop()
        task = asyncio.current_task()

        def interrupt() -> None:
            if is_stale.is_set():
                raise CancelledError

        async def step(find: Callable[[], list[Problem]], is_urgent: bool) -> list[Problem]:
            return await loop.run_in_executor(self._front if is_urgent else self._back, find)

        def show(problems: list[Problem]) -> None:
            nonlocal shown
            if problems != shown and file.task is task and self.files.get(path) is file:
                shown, found = problems, [self._diagnostic(problem, file.buffer) for problem in problems]
                self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(file.uri, found, file.version))

        def report(problems: list[Problem]) -> None:
            loop.call_soon_threadsafe(show, problems)

        try:
            await asyncio.sleep(0 if is_typed_in else PAUSE)
            review = Review(path, self.snapshot(), interrupt, report)
            # That the file's own entries are sound does not yet show that it is.
            own = await step(review.of_own_entries, is_typed_in)
            if any(problem.severity <= types.DiagnosticSeverity.Warning for problem in own):
                show(own)
            show(await step(review.of_every_entry, is_typed_in))
            file.review = review
            await asyncio.sleep(PAUSE)
            show(await step(review.with_slow_lints, False))
        except Exception as error:
            traceback.print_exc()
            fault = Code.OTHER.of(f"the file could not be checked ({error})", "'legality lint' may say more")
            show([*(shown or ()), Problem(fault, types.DiagnosticSeverity.Warning, None)])
        finally:
            is_stale.set()

    def _diagnostic(self, problem: Problem, buffer: Buffer) -> types.Diagnostic:
        fault, related = problem.fault, None
        message = fault.problem + (f"; {fault.cure}" if fault.cure else "")
        if problem.at is None:
            first = re.search(r"(?m)^[^\s#].*", buffer.text)
            span = first.span() if first else (0, 0)
        else:
            of_entry = Code.BAD_VALUE.of("") if problem.elsewhere else fault
            span = span_of(of_entry, buffer.text, buffer.offset_of(problem.at))
        if problem.elsewhere and isinstance(at := fault.place, Position):
            with suppress(InputError):
                other = self.buffer_of(Path(at.file))
                location = self.location(Path(at.file), other.range(*span_of(fault, other.text, other.offset_of(at))))
                related = [types.DiagnosticRelatedInformation(location, message)]
            message = f"{at._replace(file=Path(at.file).name)}: {message}"
        elif problem.elsewhere:
            message = str(fault)
        return types.Diagnostic(
            buffer.range(*span), message, problem.severity, fault.code, source="dutyline", related_information=related
        )

    def buffer_of(self, path: Path) -> Buffer:
        file = self.files.get(path.resolve())
        return file.buffer if file else Buffer(Draft().text(path), self.workspace.position_codec)

    def location(self, path: Path, where: types.Range) -> types.Location:
        file = self.files.get(path.resolve())
        return types.Location(file.uri if file else path.resolve().as_uri(), where)

    def question(self, asked: _ASKS) -> _Question | None:
        file, workspace = self.files.get(path := _path(asked.text_document.uri)), self.snapshot()
        if not file or not (role := workspace.role_of(path)):
            return None
        cursor = cursor_at(file.buffer.text, file.buffer.offset_at(asked.position))
        return _Question(workspace, path, role, cursor, file.buffer) if cursor else None


def _path(uri: str) -> Path:
    """A buffer that has no file yet stands in the current folder."""
    return Path(to_fs_path(uri) or re.sub(r"\W", "_", uri)).resolve()


def _initialized(ls: _Server, params: types.InitializedParams) -> None:
    watching = ls.client_capabilities.workspace and ls.client_capabilities.workspace.did_change_watched_files
    if watching and watching.dynamic_registration:
        options = types.DidChangeWatchedFilesRegistrationOptions([types.FileSystemWatcher("**/*.{yaml,yml}")])
        wanted = types.Registration("yaml", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        ls.client_register_capability(types.RegistrationParams([wanted]))


def _opened(ls: _Server, params: types.DidOpenTextDocumentParams) -> None:
    ls.put(params.text_document.uri, params.text_document.version, params.text_document.text)


def _edited(ls: _Server, params: types.DidChangeTextDocumentParams) -> None:
    uri = params.text_document.uri
    ls.put(uri, params.text_document.version, ls.workspace.get_text_document(uri).source)


def _closed(ls: _Server, params: types.DidCloseTextDocumentParams) -> None:
    ls.close(params.text_document.uri)


def _changed_on_disk(ls: _Server, params: types.DidChangeWatchedFilesParams) -> None:
    for path in {_path(change.uri) for change in params.changes} - ls.files.keys():
        ls.changed(path)


def _shut_down(ls: _Server, params: None) -> None:
    ls.was_shut_down = True


def _complete(ls: _Server, params: types.CompletionParams) -> list[types.CompletionItem]:
    if not (asked := ls.question(params)) or not (names := asked.names()):
        return []
    cursor, text = asked.cursor, asked.buffer.text
    start, end = cursor.start, asked.buffer.offset_at(params.position)
    if cursor.keys[:1] in (("extends",), ("topics",)):
        start = end - len(cursor.before)
    has_colon = text[cursor.end :].startswith(":")
    found = {offer.label: offer for offer in offers(names, cursor, asked.role, asked.path)}
    return [
        types.CompletionItem(
            str(offer.label),
            kind=offer.kind,
            detail=offer.detail or None,
            documentation=offer.about or None,
            text_edit=types.TextEdit(asked.buffer.range(start, end), offer.label + offer.ending * (not has_colon)),
        )
        for offer in found.values()
    ]


def _hover(ls: _Server, params: types.HoverParams) -> types.Hover | None:
    if not (asked := ls.question(params)) or not (names := asked.names()):
        return None
    if not (words := hover(names, asked.cursor, asked.role, asked.buffer.text)):
        return None
    where = asked.buffer.range(asked.cursor.start, asked.cursor.end)
    return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, words), where)


def _define(ls: _Server, params: types.DefinitionParams) -> types.Location | None:
    if not (asked := ls.question(params)):
        return None
    if asked.cursor.keys[:1] in (("extends",), ("topics",)):
        file = listed_file(asked.workspace, asked.path, asked.cursor)
        return ls.location(file, types.Range(types.Position(0, 0), types.Position(0, 0))) if file else None
    names = asked.names()
    if not names or not (name := definition(names, asked.cursor, asked.role, asked.path, asked.buffer.text)):
        return None
    buffer, start = ls.buffer_of(file := Path(name.place.name)), name.place.index
    return ls.location(file, buffer.range(*span_of(Code.BAD_VALUE.of(f"'{name}'"), buffer.text, start)))


def serve(plugins: Sequence[Plugin], airports: Mapping[str, str], output: BinaryIO) -> int:
    """Until the editor says `exit`, or closes standard input. The status is 0 if it asked for a shutdown first."""
    server = _Server(plugins, airports)
    server.feature(types.INITIALIZED)(_initialized)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(_opened)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_edited)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_closed)
    server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(_changed_on_disk)
    server.feature(types.SHUTDOWN)(_shut_down)
    server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions([".", "(", "["]))(_complete)
    server.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
    server.feature(types.TEXT_DOCUMENT_DEFINITION)(_define)
    server.start_io(stdout=output)
    return 0 if server.was_shut_down else 1
