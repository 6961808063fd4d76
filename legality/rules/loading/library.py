"""Finding a ruleset's files: shipped ones by name, others by path, each with all that it extends."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from legality.errors import suggest
from legality.formats.text.files import FilePath
from legality.rules.loading.document import Place, Section, Text, load_document
from legality.rules.loading.schema import validate

MAX_FILES = 20
_PACKAGE = Path(__file__).parents[2]
# A wheel holds the rulesets inside the package, and a checkout holds them beside it.
SHIPPED = _PACKAGE / "rulesets" if (_PACKAGE / "rulesets").is_dir() else _PACKAGE.parent / "rulesets"


@dataclass(frozen=True, slots=True)
class Source:
    """A ruleset as written: the built-in vocabulary, then each file after those that it extends."""

    files: tuple[Section, ...]
    paths: tuple[Path, ...]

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


def load_source(rules: FilePath) -> Source:
    """Read and validate a shipped ruleset, or a file, with everything that it extends."""
    files: dict[Path, Section] = {}

    def visit(path: Path, chain: tuple[Path, ...]) -> None:
        file = _read(path)
        parents = file.get("extends", [])
        for parent in [parents] if isinstance(parents, Text) else parents:
            found = _find(parent, path.parent, parent.place)
            if found.resolve() in chain:
                raise parent.error(f"'{parent}' leads back to this file through 'extends'; break the cycle")
            if len(files) + len(chain) >= MAX_FILES:
                raise parent.error(f"the ruleset has more than {MAX_FILES} files; merge some")
            if found.resolve() not in files:
                visit(found, (*chain, found.resolve()))
        files[path.resolve()] = file

    first = _find(rules, Path(), Place(str(rules)))
    visit(first, (first.resolve(),))
    return Source((vocabulary(), *files.values()), tuple(files))


def _find(name: FilePath, folder: Path, place: Place) -> Path:
    if name in shipped_names():
        return SHIPPED / f"{name}.yaml"
    try:
        if (folder / name).is_file():
            return folder / name
    except OSError:
        pass
    cure = "check the path" if Path(name).suffix else suggest(str(name), shipped_names())
    raise place.error(f"'{name}' is neither a shipped ruleset nor a file; {cure}")


def _read(path: Path) -> Section:
    file = load_document(path)
    validate(file, "ruleset")
    file.setdefault(Text("name", file.place), Text(path.stem, file.place))
    return file


@cache
def vocabulary() -> Section:
    return load_document(_PACKAGE / "rules" / "vocabulary.yaml")
