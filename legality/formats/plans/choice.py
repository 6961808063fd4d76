"""The rules that a plan or a roster file remembers."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from legality.errors import Code
from legality.formats.plans.message_form import names_rules, request_in
from legality.formats.text.files import FilePath
from legality.model.description import Choice

KEYS = ("ruleset", "operator", "category", "revision", "rules")


def read_choice(found: Mapping[str, Any], path: FilePath) -> Choice:
    """The ruleset is empty if the file names none."""

    def part(record: Mapping[str, Any], key: str, kind: type, words: str) -> Any:
        value = record.get(key)
        texts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
        if not isinstance(value, kind | None) or (key != "rules" and not all(isinstance(each, str) for each in texts)):
            raise Code.BAD_VALUE.error(f"'{key}' is not {words}", "correct it, or leave it out", path)
        return value or kind()

    if names_rules(request := request_in(found)):
        found = {**request["rules"], "rules": request["rules"]}
    more = part(found, "rules", dict, "an object")
    file = part(more, "file", str, "text")
    return Choice(
        ruleset=part(found, "ruleset", str, "text"),
        operator=part(found, "operator", str, "text") or None,
        category=part(found, "category", str, "text"),
        revision=part(found, "revision", str, "text"),
        file=file and os.path.normpath(Path(path).resolve().parent / file),
        overrides=part(more, "overrides", dict, "an object of texts"),
        derogation=part(more, "derogation", str, "text"),
        plugins=tuple(part(more, "plugins", list, "a list of texts")),
        airports=part(more, "airports", dict, "an object of texts"),
    )
