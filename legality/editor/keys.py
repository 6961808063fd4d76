"""What the JSON Schema allows at a place in a file."""

import json
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from legality.rules.loading.schema import schema_text

Schema = dict[str, Any]


@cache
def _root(name: str) -> Schema:
    root: Schema = json.loads(schema_text(name))
    return root


def _forms(root: Schema, schema: Any) -> Iterator[Schema]:
    """A schema, and each that it refers to or offers as a choice."""
    if isinstance(schema, dict):
        yield schema
        named = [root["$defs"][schema["$ref"].rpartition("/")[2]]] if "$ref" in schema else []
        for each in (*named, schema.get("then"), schema.get("else"), *schema.get("anyOf", ())):
            yield from _forms(root, each)


def _at(name: str, keys: Sequence[str | int]) -> list[Schema]:
    if name == "ruleset" and keys and keys[0] == "tests":
        name, keys = "test", keys[1:]
    forms = [root := _root(name)]
    for key in keys:
        inner = (
            form.get("items")
            if isinstance(key, int)
            else form.get("properties", {}).get(key, form.get("additionalProperties"))
            for form in forms
        )
        forms = [form for each in inner for form in _forms(root, each)]
    return forms


def keys_at(name: str, keys: Sequence[str | int]) -> list[str]:
    return list(dict.fromkeys(key for form in _at(name, keys) for key in form.get("properties", ())))


def values_at(name: str, keys: Sequence[str | int]) -> list[str]:
    values = (value for form in _at(name, keys) for value in (*form.get("enum", ()), *form.get("examples", ())))
    return list(dict.fromkeys(value for value in values if isinstance(value, str)))


def meaning_at(name: str, keys: Sequence[str | int]) -> str:
    return next((str(form["description"]) for form in _at(name, keys) if "description" in form), "")
