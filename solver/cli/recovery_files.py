"""The files that `solver recover` writes: NAME.json, NAME-2.json and so on for its options, pages and exports."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from legality import InputError
from legality.files import read_text
from legality.report import Report, Staffing, without_legs
from legality.stream import Judge
from legality.terminal import files_and_reports, require_writable
from solver.recovery.request import MOST_OPTIONS
from solver.recovery.result import Recovery


class RecoveryFiles:
    """`source` is the file of the published rosters."""

    def __init__(self, source: Path, out: Sequence[Path], page: Path | None) -> None:
        self._source, (self._firsts, reports) = source, files_and_reports(out)
        pages = [path for path in reports if path.suffix.lower() in (".html", ".htm")]
        self._pages = [*dict.fromkeys(filter(None, (*pages, page)))]
        self._exports = [path for path in reports if path not in pages]

    def paths(self, options: int) -> list[Path]:
        """All that are written. They begin with one for each option."""
        return [*(path for first in self._firsts for path in _numbered(first, options)), *self._pages, *self._exports]

    def require_writable(self, options: int, inputs: Iterable[object], force: bool) -> None:
        for path in self.paths(options):
            if path in self._pages or path in self._exports:
                require_writable(path, "a page" if path in self._pages else "a report", inputs, force=force)
            else:
                require_writable(path, "a roster file", inputs, force=force)

    def write(
        self,
        found: Recovery,
        engine: Judge,
        staffing: Staffing | None,
        airports: Mapping[str, str] | None,
    ) -> None:
        drawn, title = None, self._source.name
        if self._exports:
            # It asks the engine, so it comes before anything is written.
            current = staffing and without_legs(staffing, {*found.cancelled})
            drawn = Report(found.best.rosters, engine, title=title, staffing=current, airports=airports)
        for path in self._pages:
            found.write_page(path, engine, title=title)
        for first in self._firsts:
            for number, path in enumerate(_numbered(first, len(found.options)), 1):
                found.write(path, number, staffing=staffing)
        if drawn:
            for path in self._exports:
                drawn.write(path)

    def set_aside(self, options: int) -> Iterator[str]:
        """Rename the further options that an earlier run wrote, and say so."""
        for first in self._firsts:
            for number, path in enumerate(_numbered(first, MOST_OPTIONS)[options:], options + 1):
                if record_in(path).get("option") == number:
                    yield f"{path} is an earlier run's option, {self._moved(path)}"

    def _moved(self, path: Path) -> str:
        if path.samefile(self._source):
            return "and this run's input"
        try:
            return f"and is renamed {path.replace(path.with_stem(f'{path.stem}.old')).name}"
        except OSError as error:
            return f"and cannot be renamed ({error.strerror}): do not use it"


def record_in(path: Path) -> dict[str, Any]:
    """The `recovery` record of a roster file. It is empty for any other file."""
    try:
        found = json.loads(read_text(path)) if path.suffix.lower() == ".json" and path.is_file() else None
    except (InputError, ValueError, RecursionError):
        return {}
    record = found.get("recovery") if isinstance(found, dict) else None
    return record if isinstance(record, dict) else {}


def _numbered(first: Path, count: int) -> list[Path]:
    return [first, *(first.with_stem(f"{first.stem}-{number}") for number in range(2, min(count, MOST_OPTIONS) + 1))]
