"""Checking before a command runs that its outputs can be written, and replace nothing that they should not."""

import dataclasses
import io
import os
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Annotated, Literal

import typer

from legality.errors import Code, InputError
from legality.formats.plans.records import read_json
from legality.formats.schedules.headings import STANDARD
from legality.formats.text.files import ascii_head, read_bytes

ForceFlag = Annotated[bool, typer.Option("--force", help="Replace a file even if it is of another kind.")]
Output = Literal["a plan", "a roster file", "a standard schedule", "a report", "a page", "a pay statement"]

_REPORTS = (".html", ".htm", ".xlsx", ".csv")
_OTHER_FORMS = (*_REPORTS, ".json", ".xls", ".xlsm", ".ods", ".pdf", ".ssim", ".tsv", ".yaml", ".yml")
_SUFFIXES: dict[Output, tuple[str, ...]] = {
    "a plan": (".json",),
    "a roster file": (".json",),
    "a standard schedule": (".csv",),
    "a report": _REPORTS,
    "a page": (".html", ".htm"),
    "a pay statement": (".csv", ".xlsx"),
}
_EXPORT = re.compile("(pairing|roster),base,duty,kind,id,flight,")
_PAGE = re.compile(r"<!doctype html>.*img-src data:; style-src 'unsafe-inline'", re.S)


def files_and_reports(out: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    """Split `--out` into JSON files and reports. Only JSON remembers its rules, so one such is always written."""
    reports = [path for path in dict.fromkeys(out) if path.suffix.lower() in _REPORTS]
    return [path for path in dict.fromkeys(out) if path not in reports] or [out[0].with_suffix(".json")], reports


def require_writable(out: Path, kind: Output, inputs: Iterable[object], *, force: bool) -> None:
    """Refuse before the work is done. `inputs` are paths, lists of them, and dataclasses that hold some.

    Even with `force`, an input is replaced only by an output of the same kind.
    """
    suffix, fitting = out.suffix.lower(), _SUFFIXES[kind]
    if suffix not in fitting and (suffix in _OTHER_FORMS or kind in ("a report", "a page", "a pay statement")):
        ending = {"a report": ".html, .xlsx or .csv", "a pay statement": ".csv or .xlsx"}.get(kind, fitting[0])
        raise Code.WRONG_KIND_OF_FILE.error(f"{kind} cannot be written in this form", f"end its name in {ending}", out)
    if out.is_dir() or not (os.access(out, os.W_OK) if out.exists() else os.access(out.resolve().parent, os.W_OK)):
        raise Code.FILE_UNWRITABLE.error(
            "cannot be written", "name a file in a folder that exists and is writable", out
        )
    replaces = out.is_file() and out.stat().st_size > 0
    alike = replaces and _is_of_kind(out, kind)
    if any(_same_file(path, out) for path in _paths(inputs)) and not (alike and force):
        cure = ", or add --force" if alike else ""
        raise Code.WOULD_OVERWRITE.error("writing it would replace an input", f"choose another name{cure}", out)
    if replaces and not alike and not force:
        raise Code.WOULD_OVERWRITE.error(
            f"it exists, and is not {kind}", "choose another name, or add --force to replace it", out
        )


def _paths(value: object) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _paths(each)
    elif dataclasses.is_dataclass(value):
        yield from _paths([getattr(value, field.name) for field in dataclasses.fields(value)])


def _same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return other.is_file() and one.samefile(other)
    return one.resolve() == other.resolve()


def _is_of_kind(path: Path, kind: Output) -> bool:
    try:
        if kind in ("a plan", "a roster file"):
            found = read_json(path, kind)
            wanted = "pairings" if kind == "a plan" else "rosters"
            return isinstance(found, dict) and wanted in found and "checkpoint" not in found
        data = read_bytes(path)
        if data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("xl/workbook.xml") as book:
                sheets = re.findall(rb'<sheet [^>]*?name="([^"]*)"', book.read(1 << 16))
            if kind == "a pay statement":
                return sheets == [b"Pay"]
            return kind == "a report" and sheets[:3] in (
                [b"Legs", each, b"Totals"] for each in (b"Pairings", b"Rosters")
            )
    except (InputError, zipfile.BadZipFile, KeyError):
        return False
    head = ascii_head(data)
    if kind == "a pay statement":
        return head.startswith("crew,pairing,account,planned,actual")
    if kind == "a standard schedule":
        return head.startswith(",".join(STANDARD))
    return bool(_PAGE.match(head) or (kind == "a report" and _EXPORT.match(head.replace('"', ""))))
