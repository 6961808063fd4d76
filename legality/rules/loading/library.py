"""Finding a ruleset's files: shipped ones by name, others by path, each with its topics and all that it extends."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from legality.document import MAX_BYTES, Place, Section, Text, load_document, parse_document
from legality.errors import Code, DutylineError, InputError, suggest
from legality.formats.text.files import FilePath, read_text
from legality.rules.loading.schema import validate
from legality.rules.loading.topics import merge_topic

MAX_FILES = 20
MAX_TOPICS = 50
_PACKAGE = Path(__file__).parents[2]
# A wheel holds the rulesets inside the package, and a checkout holds them beside it.
SHIPPED = _PACKAGE / "rulesets" if (_PACKAGE / "rulesets").is_dir() else _PACKAGE.parent / "rulesets"
_shipped: dict[Path, tuple[Section, tuple[Path, ...], dict[Path, bytes]]] = {}


@dataclass(frozen=True, slots=True)
class Source:
    """A ruleset as written: the built-in vocabulary, then each file after those that it extends.

    Each of `files` has its topics merged in, and no cases. `paths` holds every file that was read, and ends with the
    one that was asked for. `topics` are those of that one. `lineages` has, for each of `files`, the numbers of itself
    and of all that it extends.
    """

    files: tuple[Section, ...]
    paths: tuple[Path, ...]
    topics: tuple[Path, ...]
    lineages: tuple[frozenset[int], ...]

    @property
    def name(self) -> str:
        return str(self.files[-1]["name"])

    @property
    def address(self) -> FilePath:
        """What finds the ruleset again from any folder, and a shipped one in any installation."""
        path = self.paths[-1]
        return path.stem if path.parent == SHIPPED.resolve() and path.stem in shipped_names() else path

    @property
    def operator(self) -> str | None:
        """The operator that the ruleset is for when none is asked for."""
        return next((str(file["operator"]) for file in reversed(self.files) if "operator" in file), None)


def shipped_names() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.yaml") if "." not in path.stem)


class Reader:
    """Reads files from disk, and stops at the first fault. A subclass may read other text, and go on."""

    def is_file(self, path: Path) -> bool:
        return _is_file(path)

    def text(self, path: Path) -> str:
        """A shipped file ends with its cases, and to parse them would only delay every command."""
        text = read_text(path, MAX_BYTES)
        if not is_shipped(path):
            return text
        rules, _, rest = text.partition("\ntests:\n")
        return text if re.search(r"\n[^\s#]", f"\n{rest}") else rules

    def document(self, path: Path) -> Section:
        return parse_document(self.text(path), str(path))

    def validate(self, file: Section) -> None:
        validate(file, "ruleset")

    def fault(self, error: DutylineError) -> None:
        raise error

    def unread(self, error: DutylineError) -> None:
        """A fault that leaves a whole file out."""
        raise error

    def with_topics(self, path: Path) -> tuple[Section, tuple[Path, ...]]:
        """A shipped file is parsed once for as long as it and its topics stay the same."""
        if (known := _shipped.get(path)) and known[2] == _contents(path, *known[1]):
            return known[:2]
        before = _contents(path, *SHIPPED.glob(f"{path.stem}/*.yaml")) if is_shipped(path) else {}
        file, topics = self.merged(path)
        if is_shipped(path):
            _shipped[path] = file, topics, before
        return file, topics

    def merged(self, path: Path) -> tuple[Section, tuple[Path, ...]]:
        file, merged = self._read(path), list[Path]()
        for name in file.get("topics", ()):
            try:
                topic = self._find_topic(name, path.parent)
                if topic.resolve() in merged:
                    self.fault(name.error(Code.DUPLICATE, f"the topic '{name}' is listed twice", "keep one"))
                    continue
                if len(merged) >= MAX_TOPICS:
                    raise name.error(Code.TOO_LARGE, f"the file has more than {MAX_TOPICS} topics", "merge some")
                merge_topic(file, self.document(topic), self.validate, self.fault)
                merged.append(topic.resolve())
            except InputError as error:
                self.unread(error)
        return file, tuple(merged)

    def find(self, name: FilePath, folder: Path, place: Place) -> Path:
        if name in shipped_names():
            return SHIPPED / f"{name}.yaml"
        if self.is_file(folder / name):
            return folder / name
        cure = "check the path" if Path(name).suffix else suggest(str(name), shipped_names())
        raise place.error(Code.UNKNOWN_NAME, f"'{name}' is neither a shipped ruleset nor a file", cure)

    def _read(self, path: Path) -> Section:
        file = self.document(path)
        if "cases" in file and path.stem.endswith(".test"):
            own = path.with_stem(path.stem.removesuffix(".test"))
            own = own if self.is_file(own) else own.with_stem(own.stem.rsplit(".", 1)[0])
            cure = f"give {own}, whose cases are found beside it"
            raise file.place.error(Code.WRONG_KIND_OF_FILE, "this file holds test cases, and is no ruleset", cure)
        if "schema" not in file and "rules" in file and not {"name", "extends", "topics"} & set(file):
            cure = "add 'schema: 1', or for a topic give the file that lists it"
            self.unread(file.place.error(Code.BAD_RULESET, "the file lacks 'schema'", cure))
            file[Text("schema", file.place)] = Text("1", file.place)
        self.validate(file)
        file.pop(Text("tests", file.place), None)
        file.setdefault(Text("name", file.place), Text(path.stem, file.place))
        return file

    def _find_topic(self, name: Text, folder: Path) -> Path:
        """A shipped topic never stands in for a missing one, which may have been made stricter."""
        if self.is_file(folder / name):
            return folder / name
        cure = f"give its path from {folder.resolve()}"
        if (owner := name.partition("/")[0]) in shipped_names() and _is_file(SHIPPED / name):
            cure = f"copy the folder {SHIPPED / owner} beside this file, or write a layer with 'extends: [{owner}]'"
        raise name.error(Code.UNKNOWN_NAME, f"the topic '{name}' is not a file", cure)


def load_source(rules: FilePath, reader: Reader | None = None) -> Source:
    """Read and validate a shipped ruleset, or a file, with everything that it extends."""
    read = reader or Reader()
    files: dict[Path, Section] = {}
    topics: dict[Path, tuple[Path, ...]] = {}
    lineages: dict[Path, frozenset[int]] = {}

    def visit(path: Path, chain: tuple[Path, ...]) -> None:
        file, topics[path.resolve()] = read.with_topics(path)
        lineage = set[int]()
        for parent in parents_of(file):
            try:
                found = read.find(parent, path.parent, parent.place)
                if found.resolve() in chain:
                    raise parent.error(
                        Code.CYCLE, f"'{parent}' leads back to this file through 'extends'", "break the cycle"
                    )
                if len(files) + len(chain) >= MAX_FILES:
                    raise parent.error(Code.TOO_LARGE, f"the ruleset has more than {MAX_FILES} files", "merge some")
                if found.resolve() not in files:
                    visit(found, (*chain, found.resolve()))
                lineage |= lineages[found.resolve()]
            except InputError as error:
                read.unread(error)
        files[path.resolve()] = file
        lineages[path.resolve()] = frozenset({*lineage, len(files)})

    first = read.find(rules, Path(), Place(str(rules)))
    visit(first, (first.resolve(),))
    paths = (*(topic for listed in topics.values() for topic in listed), *files)
    return Source((vocabulary(), *files.values()), paths, topics[first.resolve()], (frozenset({0}), *lineages.values()))


def parents_of(file: Section) -> list[Text]:
    parents = file.get("extends", [])
    return [parents] if isinstance(parents, Text) else list(parents)


def is_shipped(path: Path) -> bool:
    return path.resolve().is_relative_to(SHIPPED.resolve())


def _contents(*paths: Path) -> dict[Path, bytes]:
    return {path.resolve(): path.read_bytes() for path in paths if _is_file(path)}


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


@cache
def vocabulary() -> Section:
    return load_document(_PACKAGE / "rules" / "vocabulary.yaml")
