"""Reading a ruleset that may be unsaved and faulty, to the end, with a list of all that is wrong in its files."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from legality.authoring.mending import Damage, mend, parse_mended
from legality.document import MAX_BYTES, Place, Section, Text
from legality.errors import Code, Diagnostic, DutylineError, InputError, Position
from legality.formats.text.files import read_text
from legality.rules.loading.library import Reader, is_shipped, parents_of


class Draft(Reader):
    """`unsaved` has the text that stands in for files, by their resolved paths.

    `links` has, for each file that was reached, the entry under `extends` or `topics` that first led to it.
    """

    def __init__(self, unsaved: Mapping[Path, str] | None = None) -> None:
        self.unsaved, self.damage = unsaved or {}, Damage()
        self.links: dict[Path, Text] = {}
        self._texts: dict[str, str] = {}
        self._lacks_file = False

    @property
    def is_partial(self) -> bool:
        """Whether a file is missing, so that any name may be defined there."""
        return self._lacks_file or not self.damage.lost.isdisjoint(("extends", "topics"))

    @property
    def names(self) -> list[str]:
        """Those of the files that were read, as errors give them."""
        return list(self._texts)

    def is_file(self, path: Path) -> bool:
        return super().is_file(path) or (bool(self.unsaved) and path.resolve() in self.unsaved)

    def text(self, path: Path) -> str:
        if (text := self.unsaved.get(path.resolve())) is None:
            return super().text(path)
        if len(text) > MAX_BYTES:
            raise Code.TOO_LARGE.error(f"the file has over {MAX_BYTES:,} bytes", "split it into topics", path)
        return text

    def document(self, path: Path) -> Section:
        text = self._texts[str(path)] = self.text(path)
        if (document := parse_mended(text, str(path), self.damage)) is None:
            self._lacks_file, document = True, Section()
            document.place = Place(str(path), text or " ")
            self.damage.lose("schema")
        return document

    def validate(self, file: Section) -> None:
        mend(file, "ruleset", self.damage)

    def fault(self, error: DutylineError) -> None:
        self.damage.errors.append(error.diagnostic)

    def unread(self, error: DutylineError) -> None:
        self._lacks_file = True
        self.fault(error)

    def with_topics(self, path: Path) -> tuple[Section, tuple[Path, ...]]:
        file, topics = self._as_shipped(path) or self.merged(path)
        for name in file.get("topics", ()):
            self.links.setdefault((path.parent / name).resolve(), name)
        for name in parents_of(file):
            with suppress(InputError):
                self.links.setdefault(self.find(name, path.parent, name.place).resolve(), name)
        return file, topics

    def _as_shipped(self, path: Path) -> tuple[Section, tuple[Path, ...]] | None:
        """A shipped file that is sound and not being edited has been parsed before."""
        with suppress(InputError):
            edited = (text != read_text(each) for each, text in self.unsaved.items() if is_shipped(each))
            if is_shipped(path) and not any(edited):
                return Reader().with_topics(path)
        return None

    def errors_in_tests(self, path: Path, is_test_file: bool) -> list[Diagnostic]:
        """The faults of syntax and schema in a test file, or under a ruleset's or a topic's `tests`."""
        damage = Damage()
        try:
            text = self.text(path) if path.resolve() in self.unsaved else read_text(path, MAX_BYTES)
        except InputError as error:
            return [error.diagnostic]
        suite = parse_mended(text, str(path), damage)
        if suite and not is_test_file and isinstance(suite := suite.get("tests"), Section):
            suite.setdefault(Text("schema", suite.place), Text("1", suite.place))
        if isinstance(suite, Section) and (suite or is_test_file):
            mend(suite, "test", damage)
        return damage.errors

    def written(self) -> set[str]:
        """The words of all that was read, other than keys, even where it was cut out."""
        return {word for text in self._texts.values() for word in re.findall(r"\b\w+\b(?!:\s)", text)}

    def around(self, fault: Diagnostic) -> tuple[str, str]:
        """The line before a fault's place, and the word there."""
        if not isinstance(at := fault.place, Position):
            return "", ""
        if at.file not in self._texts:
            self._texts[at.file] = self.text(Path(at.file))
        line = self._texts[at.file].split("\n")[at.line - 1]
        word = re.match(r"[\"']?([\w.]*)", line[at.column - 1 :])
        return line[: at.column - 1], word[1] if word else ""

    def is_called(self, name: str) -> bool:
        return any(re.search(rf"\b{re.escape(name)}\s*\(", text) for text in self._texts.values())
