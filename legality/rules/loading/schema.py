"""Checking a document against its JSON Schema, with errors in the author's terms."""

from __future__ import annotations

import json
from difflib import get_close_matches
from functools import cache
from importlib import resources
from typing import TYPE_CHECKING, Any

from legality.document import CUT_AT_COMMA, Section, cut_values
from legality.errors import Code, InputError, suggest

# It is slow to import, and a command that asks a server validates no rules.
if TYPE_CHECKING:
    from jsonschema import Draft202012Validator, ValidationError

CUT = "cut by a comma"
_SHAPES = {"object": "keys and values", "array": "a list", "string": "a single value"}


def validate(document: Section, schema: str) -> None:
    """Raise an InputError for the first thing in the document that `schemas/<schema>.json` forbids."""
    if errors := schema_errors(document, schema):
        raise explain(errors[0])


def schema_errors(document: Section, schema: str) -> list[ValidationError]:
    """What a comma has cut comes alone, since it may be the cause of the rest."""
    from jsonschema import ValidationError

    cut = [ValidationError(CUT, path=keys, instance=keys[-1]) for keys in cut_values(document)]
    return cut or sorted(_validator(schema).iter_errors(document), key=lambda error: error.validator == "required")


def schema_text(schema: str) -> str:
    return resources.files("legality").joinpath("schemas", f"{schema}.json").read_text(encoding="utf-8")


@cache
def _validator(schema: str) -> Draft202012Validator:
    from jsonschema import Draft202012Validator

    return Draft202012Validator(json.loads(schema_text(schema)))


def explain(error: ValidationError) -> InputError:
    found: Any = error.instance
    schema: Any = error.schema
    wanted: Any = error.validator_value
    name = next((f"'{step}'" for step in reversed(error.absolute_path) if isinstance(step, str)), "the file")
    code, problem, cure = Code.BAD_RULESET, f"{name} is not valid: {error.message}", ""
    if error.message == CUT:
        code, problem, cure = Code.FILE_SYNTAX, f"'{found}' stands alone: {CUT_AT_COMMA[0]}", CUT_AT_COMMA[1]
    elif error.validator == "additionalProperties":
        known = schema.get("properties", {})
        key = found = next(key for key in found if key not in known)
        code, problem, cure = Code.UNKNOWN_NAME, f"unknown key '{key}' in {name}", suggest(key, known)
    elif error.validator == "required":
        key = next(key for key in wanted if key not in found and repr(key) in error.message)
        code, problem = Code.MISSING_VALUE, f"{name} lacks '{key}'"
        cure = f"add it. {schema['properties'][key].get('description', '')}".strip()
    elif error.validator == "enum" and name == "'schema'":
        code, problem = Code.NEWER_SCHEMA, f"this Dutyline reads schema {wanted[0]}, not {found}"
        cure = "correct it, or upgrade Dutyline"
    elif error.validator == "enum" and name == "'expect'" and not get_close_matches(str(found), wanted, cutoff=0.8):
        code, problem = Code.UNKNOWN_NAME, f"{name} cannot be '{found}'"
        cure = f"write legal, illegal, or the rules that break in brackets, as in [{found}]"
    elif error.validator == "enum":
        code, problem = Code.UNKNOWN_NAME, f"{name} cannot be '{found}'"
        cure = suggest(str(found), [v for v in wanted if isinstance(v, str)])
    elif error.validator == "type":
        shapes = [_SHAPES[kind] for kind in ([wanted] if isinstance(wanted, str) else wanted) if kind in _SHAPES]
        problem, cure = f"{name} must be {' or '.join(shapes)}", "check its indentation and brackets"
        if wanted == "array" and found and isinstance(found, str):
            cure = f"write [{found}]"
    elif error.validator == "pattern":
        problem, cure = f"'{found}' is not a valid name", schema["description"]
    elif error.validator in ("minLength", "minItems", "minProperties"):
        problem, cure = f"{name} is empty", "fill it in, or remove it"
    result: InputError = found.place.error(code, problem, cure)
    return result
