"""Which of the five kinds of input a file is, by what it holds."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal

from legality.errors import InputError
from legality.formats.plans.keys import roster_names
from legality.formats.plans.records import TableOptions
from legality.formats.plans.table import DERIVED_SHEETS
from legality.formats.rosters.aims import aims_columns
from legality.formats.rosters.crew_lists import has_flights, is_list, list_names
from legality.formats.rosters.marks import is_day
from legality.formats.rosters.own_export import is_own_export
from legality.formats.rosters.side_lists import STANDBY, WISHES
from legality.formats.rosters.table import lacking_for_rosters
from legality.formats.schedules.headings import REQUIRED, candidates
from legality.formats.tables.headings import heading_key
from legality.formats.tables.sheet import column_name, read_sheet
from legality.formats.text.files import FilePath, ascii_head, read_bytes

Input = Literal["schedule", "rosters", "crews", "wishes", "standby"]


def input_of(path: FilePath, data: bytes, options: TableOptions) -> Input | None:
    """None if no table in it has the columns of any."""
    if ascii_head(data).lstrip().startswith("{"):
        return "rosters"
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        sheet = read_sheet(
            path,
            data,
            lambda headings: [] if _by_headings(headings, options) else ["of any kind"],
            encoding=options.encoding,
            name=options.sheet,
            derived=DERIVED_SHEETS,
            body=lambda *_: [],
        )
        return _by_headings([heading for heading in sheet.headings if heading], options)
    return None


def is_crew_list(path: Path, counted: str) -> bool:
    """Whether a file lists people, and does not count them in that column. A pipe can be read only once, so is none."""
    if not path.is_file() or input_of(path, data := read_bytes(path), TableOptions()) not in ("crews", "rosters"):
        return False
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        wanted = "date", "base", column_name(counted)
        read_sheet(path, data, lambda headings: [it for it in wanted if it not in map(column_name, headings)])
        return False
    return True


def _by_headings(headings: Sequence[str], options: TableOptions) -> Input | None:
    names, listed = roster_names(headings, options.columns), list_names(headings, options.columns)
    keys = {heading_key(heading) for heading in headings}
    if aims_columns(headings) or is_own_export(headings):
        return "rosters"
    if len(headings) < 2:
        return None
    # A schedule may have a column TYPE for its aircraft, and CI for its cost index.
    has_kinds = "code" in names or ("kind" in names and ("type" not in keys or {"crew", "base"} <= {*names}))
    is_personal = options.crew or {"report", "release"} <= {*names} or (has_kinds and "crew" in names)
    if not is_personal and {*REQUIRED} <= {*candidates(headings, options.columns)}:
        return "schedule"
    if not WISHES.lacking(headings, options.columns):
        wish = heading_key(headings[WISHES.names(headings, options.columns).index("wish")])
        if wish not in ("type", "kind") or "points" in keys:
            return "wishes"
    names_people = "crew" in names or "name" in keys or options.crew or ("startdate" in keys and "end" not in listed)
    if not names_people and not has_flights(listed) and not STANDBY.lacking(headings, options.columns):
        return "standby"
    if is_list(listed) and (not has_flights(listed) or "rank" in listed or any(map(is_day, headings))):
        return "crews"
    return None if lacking_for_rosters(headings, options) else "rosters"
