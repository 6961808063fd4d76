"""Telling what a YAML file is to Dutyline: a ruleset, a topic, a test file, or nothing."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice
from pathlib import Path
from typing import Literal, NamedTuple

from legality.authoring.mending import Damage, parse_mended
from legality.document import MAX_BYTES
from legality.editor.keys import keys_at
from legality.plugins.loading import Plugin
from legality.rules.loading.library import shipped_names, vocabulary

_SUFFIXES = (".yaml", ".yml")
_FOLDERS_UP = 4
_MOST_FOLDERS = 2000
_OF_ANY_FILE = {"schema", "name", "description"}
# These mark a run file and a file of tokens, which have `schema` too.
_OF_OTHER_FILES = {"schedule", "tokens"}


class Role(NamedTuple):
    """`ruleset` is the file that must be loaded to understand this one, if there is any."""

    kind: Literal["ruleset", "topic", "test", "built-in"]
    ruleset: Path | None

    @property
    def schema(self) -> str:
        return "test" if self.kind == "test" else "ruleset"


@dataclass(frozen=True, slots=True)
class Workspace:
    """All that an answer depends on, at one moment. `unsaved` has the text of each open file."""

    unsaved: Mapping[Path, str]
    folders: Sequence[Path]
    plugins: Sequence[Plugin]
    airports: Mapping[str, str]

    def role_of(self, path: Path) -> Role | None:
        """Told from the text alone, since it may not parse."""
        text = self._text(path)
        keys = set(re.findall(r"""(?m)^\{?["']?([\w-]+)["']?:""", text))
        if path.parent == Path(vocabulary().place.name).resolve().parent:
            return Role("built-in", None)
        has_schema = bool(re.search(r"""(?m)^\{?["']?schema["']?: *["']?\d+["']? *(#|,|$)""", text))
        if path.name.endswith(".test.yaml") or (has_schema and "cases" in keys):
            tested = self._tested_by(path)
            return Role("test", tested) if tested or (has_schema and keys & {"base", "cases"}) else None
        has_rules = bool(re.search(r"\blevel:", text) and re.search(r"\brequire:", text))
        own = keys & {*keys_at("ruleset", ())} - _OF_ANY_FILE
        if owner := self._owner(path, far=bool(own) and not keys & {"extends", "name"}):
            return Role("topic", owner)
        foreign = {key for key in keys if not get_close_matches(key, keys_at("ruleset", ()), cutoff=0.7)}
        extends = re.search(rf"(?m)^extends:[-\s\[\"']*({'|'.join(shipped_names())})(?![\w./-])", text)
        is_ours = has_schema and (not foreign or "extends" in keys or (own and len(foreign) <= len(keys) / 2))
        return (
            Role("ruleset", path)
            if (is_ours or extends or (own and has_rules)) and not keys & _OF_OTHER_FILES
            else None
        )

    def _text(self, path: Path) -> str:
        if path in self.unsaved:
            return self.unsaved[path]
        with suppress(OSError):
            if path.is_file() and path.stat().st_size <= MAX_BYTES:
                return path.read_text(encoding="utf-8-sig", errors="replace")
        return ""

    def _tested_by(self, path: Path) -> Path | None:
        stem = path.name.removesuffix(".test.yaml")
        for beside in (path.parent / f"{each}{end}" for each in (stem, stem.rpartition(".")[0]) for end in _SUFFIXES):
            if not beside.name.endswith(".test.yaml") and self._text(beside) and (role := self.role_of(beside)):
                return role.ruleset
        return None

    def _owner(self, topic: Path, far: bool) -> Path | None:
        """The file that lists a topic: an open one, one in a folder above, or with `far` any in the workspace."""
        for path in self._candidates(topic, far):
            if path != topic and topic.name in (text := self._text(path)) and "topics" in text:
                listed = file.get("topics") if (file := parse_mended(text, str(path), Damage())) else None
                names = [name for name in listed if isinstance(name, str)] if isinstance(listed, list) else []
                if any((path.parent / name).resolve() == topic for name in names):
                    return path
        return None

    def _candidates(self, topic: Path, far: bool) -> Iterator[Path]:
        yield from self.unsaved
        for folder in topic.parents[:_FOLDERS_UP]:
            with suppress(OSError):
                yield from sorted(path for path in folder.iterdir() if path.suffix in _SUFFIXES)
        for top in (top for top in self.folders if far and topic.is_relative_to(top)):
            for here, inner, names in islice(os.walk(top), _MOST_FOLDERS):
                inner[:] = sorted(name for name in inner if not name.startswith("."))
                yield from (Path(here, name).resolve() for name in sorted(names) if name.endswith(_SUFFIXES))
