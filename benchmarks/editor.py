"""How soon `legality lsp` answers an editor, for an operator's layer on `easa`.

Each time is from sending an edit or a request until its answer has arrived, in a real client.
"""

import asyncio
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from lsprotocol import types
from pygls.lsp.client import LanguageClient

from benchmarks.flags import parser_for

LAYER = """\
schema: 1
extends: [easa]
parameters:
  min_sit: {value: "0:35", source: OM-A 7.2}
  most_sectors: 4
define:
  duty.is_long: duty.fdp > duty.max_fdp - 1:00
rules:
  min_sit: {level: sit, require: sit.length >= min_sit}
  sectors: {level: duty, when: duty.is_long, require: duty.sectors <= most_sectors}
categories:
  cabin:
    parameters: {most_sectors: 5}
cost:
  plus:
    hotel: {rest: 90}
"""
# Each edit, and the code that shows that its answer has come.
EDITS = {
    "A misspelt name": (LAYER.replace("duty.sectors", "duty.sector"), "unknown-name"),
    "Broken YAML": (LAYER.replace("{rest: 90}", "{rest: 90"), "file-syntax"),
    "A fault for cabin crew only": (LAYER.replace("most_sectors: 5", "most_sectors: '5:00'"), "bad-value"),
    "A fault that arises inside easa": (
        LAYER.replace("define:", "define:\n  duty.max_fdp: {value: 13, derogation: CAA 2027/14}").replace(
            "duty.max_fdp - 1:00", "9:00"
        ),
        "type-mismatch",
    ),
    "A lint": (LAYER.replace("parameters:\n", "parameters:\n  idle: 1\n"), "unread"),
    "The last error mended": (LAYER, ""),
}
_PARAMS: dict[str, Any] = {
    types.TEXT_DOCUMENT_COMPLETION: types.CompletionParams,
    types.TEXT_DOCUMENT_HOVER: types.HoverParams,
    types.TEXT_DOCUMENT_DEFINITION: types.DefinitionParams,
}
Wanted = Callable[[Sequence[types.Diagnostic]], bool]


class Editor:
    """pygls's client on a server process, with calls that wait. `published` has all that the server sent."""

    def __init__(self, folder: Path, *flags: str, encoding: str = "utf-16") -> None:
        self._loop, self._client = asyncio.new_event_loop(), LanguageClient("editor", "1")
        self._arrived, self._versions = asyncio.Event(), dict[str, int]()
        self.published: list[types.PublishDiagnosticsParams] = []

        @self._client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def published(params: types.PublishDiagnosticsParams) -> None:
            self.published.append(params)
            self._arrived.set()

        self._loop.run_until_complete(self._client.start_io(sys.executable, "-m", "legality", "lsp", *flags))
        able = types.ClientCapabilities(general=types.GeneralClientCapabilities(position_encodings=[encoding]))
        self.ask(types.INITIALIZE, types.InitializeParams(able, root_uri=folder.as_uri()))
        self.tell(types.INITIALIZED, types.InitializedParams())

    def ask(self, method: str, params: object) -> Any:
        async def asked() -> Any:
            return await asyncio.wait_for(self._client.protocol.send_request_async(method, params), 60)

        return self._loop.run_until_complete(asked())

    def tell(self, method: str, params: object) -> None:
        async def told() -> None:
            self._client.protocol.notify(method, params)

        self._loop.run_until_complete(told())

    def type(self, path: Path, text: str) -> None:
        """Open the file with this text, or replace its text. Nothing is saved."""
        uri = path.as_uri()
        version = self._versions[uri] = self._versions.get(uri, 0) + 1
        if version == 1:
            item = types.TextDocumentItem(uri, "yaml", version, text)
            self.tell(types.TEXT_DOCUMENT_DID_OPEN, types.DidOpenTextDocumentParams(item))
        else:
            whole, file = types.TextDocumentContentChangeWholeDocument(text), types.VersionedTextDocumentIdentifier
            self.tell(types.TEXT_DOCUMENT_DID_CHANGE, types.DidChangeTextDocumentParams(file(version, uri), [whole]))

    def close(self, *paths: Path) -> None:
        """These files, or else all."""
        for uri in [path.as_uri() for path in paths] or [*self._versions]:
            del self._versions[uri]
            self.tell(
                types.TEXT_DOCUMENT_DID_CLOSE, types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(uri))
            )

    def problems(self, path: Path, wanted: Wanted = lambda found: True, seconds: float = 60) -> list[types.Diagnostic]:
        """Those of the file's present text, as soon as they are as wanted, or else as they are after the seconds."""
        file, deadline = (path.as_uri(), self._versions.get(path.as_uri())), time.monotonic() + seconds
        while True:
            self._arrived.clear()
            own = [each.diagnostics for each in self.published if (each.uri, each.version) == file]
            if (own and wanted(own[-1])) or time.monotonic() > deadline:
                return list(own[-1])
            self._wait(deadline - time.monotonic())

    def _wait(self, seconds: float) -> None:
        waiting = self._loop.create_task(self._arrived.wait())
        self._loop.run_until_complete(asyncio.wait([waiting], timeout=seconds))
        self._arrived.set()
        self._loop.run_until_complete(waiting)

    def at(self, method: str, path: Path, line: int, character: int) -> Any:
        where = types.TextDocumentIdentifier(path.as_uri()), types.Position(line, character)
        return self.ask(method, _PARAMS[method](*where))

    def quit(self) -> int | None:
        """The server's exit status."""
        self.ask(types.SHUTDOWN, None)
        self.tell(types.EXIT, None)
        self._loop.run_until_complete(self._client.stop())  # type: ignore[no-untyped-call]
        self._loop.close()
        return self._client._server.returncode if self._client._server else None


def _time_edit(editor: Editor, path: Path, text: str, code: str, pause: float) -> float:
    editor.type(path, LAYER if code else EDITS["A misspelt name"][0])
    editor.problems(path)
    time.sleep(pause)

    def has_come(found: Sequence[types.Diagnostic]) -> bool:
        return any(each.code == code for each in found) if code else not found

    began = time.perf_counter()
    editor.type(path, text)
    if not has_come(found := editor.problems(path, has_come)):
        raise SystemExit(f"expected '{code}', but the server says {found}")
    return time.perf_counter() - began


def _report(what: str, seconds: Sequence[float]) -> None:
    print(f"{what:34} median {statistics.median(seconds):.3f} s, slowest {max(seconds):.3f} s", flush=True)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--edits", type=int, default=10, help="Of each kind. The pauses before them vary up to 0.6 s.")
    count = parser.parse_args().edits
    with TemporaryDirectory() as folder:
        began, path = time.perf_counter(), Path(folder, "acme.yaml")
        editor = Editor(Path(folder))
        editor.type(path, LAYER)
        if found := editor.problems(path):
            raise SystemExit(f"the layer should be sound, but the server says {found}")
        _report("From the start to a first answer", [time.perf_counter() - began])
        for name, edit in EDITS.items():
            _report(name, [_time_edit(editor, path, *edit, 0.6 * number / count) for number in range(count)])
        time.sleep(1)
        for method in _PARAMS:
            seconds = []
            for _ in range(count):
                began = time.perf_counter()
                if not editor.at(method, path, 6, 32):
                    raise SystemExit(f"{method} gave nothing")
                seconds.append(time.perf_counter() - began)
            _report(method, seconds)
        editor.quit()


if __name__ == "__main__":
    main()
