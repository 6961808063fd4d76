"""The staffing that a roster file may hold beside its rosters."""

from typing import Any, get_args, get_origin, get_type_hints

from legality.errors import Code, InputError
from legality.formats.plans.plan import is_json
from legality.formats.plans.records import read_json
from legality.formats.text.files import FilePath
from legality.model.staffing import EmptySeat, Need, OpenLeg, Shortage, Staffing, Standing, WishResult

_FIELDS: dict[type, Any] = {
    kind: get_type_hints(kind) for kind in (Staffing, Standing, WishResult, EmptySeat, Shortage, Need, OpenLeg)
}


def staffing_in(path: FilePath) -> Staffing | None:
    """That of a roster file, if the solver wrote it."""
    file = read_json(path, "a roster file") if is_json(path) else None
    return read_staffing(file["staffing"], path) if isinstance(file, dict) and file.get("staffing") else None


def read_staffing(record: object, place: object) -> Staffing:
    try:
        found: Staffing = _read(record, Staffing)
        for each in found.open_legs:
            each.leg()
    except (TypeError, ValueError, InputError):
        raise Code.FILE_SYNTAX.error(
            "'staffing' is not as solver roster wrote it", "restore it, or leave it out", place
        ) from None
    return found


def _read(value: Any, kind: Any) -> Any:
    if kind in _FIELDS and isinstance(value, dict):
        # A field with a default may be missing, as in the files of earlier versions.
        return kind(**{name: _read(value[name], hint) for name, hint in _FIELDS[kind].items() if name in value})
    if get_origin(kind) is tuple and isinstance(value, list):
        return tuple(_read(each, get_args(kind)[0]) for each in value)
    if kind == float | None:
        return None if value is None else _read(value, float)
    if (type(value) in (int, float) and abs(value) < 1e300) if kind is float else type(value) is kind:
        return value
    raise TypeError
