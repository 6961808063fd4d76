"""The unary RPCs as an OpenAPI document, made from the table and from the protos with their comments."""

import json
from functools import cache
from importlib import resources
from typing import Any

from google.protobuf.descriptor import FieldDescriptor

from legality.model.version import ENGINE_VERSION
from legality.service.rpcs.table import SERVICE, UNARY, Rpc
from legality.service.wire.connect import JSON, STATUSES, TIMEOUT
from legality.service.wire.refusals import HEADERS
from legality.service.wire.walking import is_map, reachable

_Schema = dict[str, Any]
_PACKAGE, _, _NAME = SERVICE.rpartition(".")
_TEXT = {"type": "string"}
_SCALARS: dict[int, _Schema] = {
    FieldDescriptor.CPPTYPE_STRING: _TEXT,
    FieldDescriptor.CPPTYPE_BOOL: {"type": "boolean"},
    FieldDescriptor.CPPTYPE_DOUBLE: {"type": "number", "format": "double"},
    FieldDescriptor.CPPTYPE_FLOAT: {"type": "number", "format": "float"},
    FieldDescriptor.CPPTYPE_INT32: {"type": "integer", "format": "int32"},
    FieldDescriptor.CPPTYPE_UINT32: {"type": "integer", "format": "int64", "minimum": 0},
    FieldDescriptor.CPPTYPE_INT64: {"type": "string", "pattern": "^-?[0-9]+$"},
    FieldDescriptor.CPPTYPE_UINT64: {"type": "string", "pattern": "^[0-9]+$"},
}
_WELL_KNOWN: dict[str, _Schema] = {
    "google.protobuf.Timestamp": {"type": "string", "format": "date-time"},
    "google.protobuf.Duration": {"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]+)?s$", "examples": ["5400s"]},
}
_ERRORS: dict[str, _Schema] = {
    "Error": {
        "type": "object",
        "description": "Why a call got no answer, as the Connect protocol writes it.",
        "required": ["code", "message", "details"],
        "properties": {
            "code": {**_TEXT, "description": ", ".join(status.name.lower() for status in STATUSES)},
            "message": _TEXT,
            "details": {"type": "array", "items": {"$ref": "#/components/schemas/ErrorDetail"}},
        },
    },
    "ErrorDetail": {
        "type": "object",
        "description": "A google.rpc.ErrorInfo with the diagnostic, or a google.rpc.RequestInfo with the decision id.",
        "required": ["type", "value", "debug"],
        "properties": {
            "type": _TEXT,
            "value": {**_TEXT, "description": "The message, in base 64."},
            "debug": {"type": "object", "description": "The same in JSON."},
        },
    },
}
_HEADERS = {
    TIMEOUT: "Milliseconds after which the server gives the call up.",
    "traceparent": "Logged with the decision.",
    "x-request-id": "Logged with the decision.",
}


def document() -> dict[str, Any]:
    asked = reachable(*(rpc.request.DESCRIPTOR for rpc in UNARY))
    every = reachable(*asked, *(rpc.response.DESCRIPTOR for rpc in UNARY))
    own = [each for each in every if each.full_name not in _WELL_KNOWN and not each.GetOptions().map_entry]
    schemas = {_name(each): _message(each, each in asked) for each in own}
    for enum in (field.enum_type for each in every for field in each.fields if field.enum_type):
        told = [f"{value}: {text}" for value in enum.values_by_name if (text := _comment(f"{_name(enum)}.{value}"))]
        description = "\n\n".join([_comment(_name(enum)), *told]).strip()
        schemas[_name(enum)] = {**_TEXT, "enum": list(enum.values_by_name), "description": description}
    return {
        "openapi": "3.1.0",
        "info": {"title": "Dutyline", "version": ENGINE_VERSION, "description": _comment(_NAME)},
        # A server without tokens needs none.
        "security": [{}, {"token": []}],
        "paths": {rpc.path: {"post": _operation(rpc)} for rpc in UNARY},
        "components": {
            "schemas": schemas | _ERRORS,
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _operation(rpc: Rpc[Any, Any]) -> _Schema:
    def content(name: str) -> _Schema:
        return {"content": {JSON: {"schema": _reference(name)}}}

    refusal = {"description": "A refusal.", "headers": {name: {"schema": _TEXT} for name in HEADERS}}
    return {
        "operationId": rpc.name,
        "tags": ["legality"],
        "summary": _comment(f"{_NAME}.{rpc.name}"),
        "parameters": [
            {"name": name, "in": "header", "description": text, "schema": _TEXT} for name, text in _HEADERS.items()
        ],
        "requestBody": {"required": True, **content(_name(rpc.request.DESCRIPTOR))},
        "responses": {
            "200": {"description": "The answer.", **content(_name(rpc.response.DESCRIPTOR))},
            "default": refusal | content("Error"),
        },
    }


def _message(descriptor: Any, is_asked: bool) -> _Schema:
    """A request may hold nothing else. An answer has each field that cannot be unset, and may gain others."""
    properties = {each.json_name: _field(each) | _described(each) for each in descriptor.fields}
    always = [each.json_name for each in descriptor.fields if not each.has_presence]
    more = {"additionalProperties": False} if is_asked else {"required": always}
    return {"type": "object", **_described(descriptor), "properties": properties, **more}


def _field(field: Any) -> _Schema:
    if is_map(field):
        return {"type": "object", "additionalProperties": _field(field.message_type.fields_by_name["value"])}
    if kind := field.message_type or field.enum_type:
        one = _WELL_KNOWN.get(kind.full_name) or _reference(_name(kind))
    else:
        one = _SCALARS[field.cpp_type] | ({"contentEncoding": "base64"} if field.type == field.TYPE_BYTES else {})
    return {"type": "array", "items": one} if field.is_repeated else one


def _reference(name: str) -> _Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _name(descriptor: Any) -> str:
    return str(descriptor.full_name).removeprefix(f"{_PACKAGE}.")


def _described(descriptor: Any) -> _Schema:
    return {"description": text} if (text := _comment(_name(descriptor))) else {}


def _comment(name: str) -> str:
    return _comments().get(name, "")


@cache
def _comments() -> dict[str, str]:
    return dict(json.loads(resources.files("legality.service.v1").joinpath("comments.json").read_bytes()))
