"""What a crew list says of a person, under the headings that crew offices use."""

import re
from collections.abc import Collection, Iterable, Mapping
from datetime import date

from legality.errors import Code, Diagnostic, InputError
from legality.formats.rosters.codes import common_kind
from legality.formats.rosters.parts import at_place
from legality.formats.tables.headings import heading_key, joined
from legality.formats.tables.sheet import read_number
from legality.formats.text.dates import DateOrder, has_date, is_open_end, read_stamp
from legality.model.kinds import KIND_CODE, TIME_OFF
from legality.model.legs import plain_name
from legality.model.ranks import is_rank
from legality.model.rosters import Roster

_RANK = ("crewrank", "role", "crewrole", "position", "crewposition", "pos", "function", "jobtitle", "grade", "seat")
_JOB = "employment contract employed available availability active"
JOINS = f"""startdate startingdate {joined(_JOB, "from start startdate")} hiredate dateofhire hired doh joined joindate
    joiningdate dateofjoining datejoined doj entrydate""".split()
LEAVES = f"""enddate {joined(_JOB, "to until till end enddate")} leavingdate dateofleaving exitdate terminationdate
    lastday lastworkingday retirementdate""".split()
_CONTRACT = f"""contract crewcontract fte parttime fulltimeequivalent
    {joined("contract employment parttime fte work", "percent percentage pct share factor")}""".split()
_HARMLESS = re.compile("seniority|birth|^dob$|phone|mobile|mail|name$")
_OF_ABSENCE = re.compile("leave|vacation|holiday|absen|sick|unavail|days?off|offdays?|^(mon|tue|wed|thu|fri|sat|sun)$")
_DATE_OR_TIME = re.compile(
    r"\d:\d\d|\d[-/.]\d\d?[-/.]\d|^\d\d?/\d\d?\b|\d ?-?(jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)", re.IGNORECASE
)
_LONG_AGO = re.compile(r"\b(1899|19[0-6]\d|1970)\b")
_MOST_NAMED = 8


def rank_column(attributes: Mapping[str, str]) -> str:
    """The attribute that holds a person's rank: `rank`, or else one such as `role`. Empty if there is none."""
    names = {heading_key(name): name for name, text in attributes.items() if text}
    others = [names[key] for key in _RANK if key in names]
    return names.get("rank") or next((name for name in others if is_rank(attributes[name])), "".join(others[:1]))


def employment(roster: Roster, order: DateOrder | None = None) -> tuple[date | None, date | None]:
    """The first and the last day on which the person may work. The `order` is for dates that read both ways."""
    days: dict[bool, list[date]] = {True: [], False: []}
    for name, text in roster.attributes.items():
        if (key := heading_key(name)) in (*JOINS, *LEAVES) and has_date(text) and not is_open_end(text):
            with at_place(f"crew {roster.id}: {name}"):
                days[key in JOINS] += filter(
                    None, [None if key in JOINS and _LONG_AGO.search(text) else _day(text, order)]
                )
    return max(days[True], default=None), min(days[False], default=None)


def per_cent_of(contract: str) -> float | None:
    """75 for `75`, `75%` or `0.75`, and None for what is no share of full time."""
    number = read_number(contract.replace("%", "").strip())
    if number is None or not 0 < number <= 100:
        return None
    return number if number > 1 or "%" in contract else round(100 * number, 9)


def contract_of(roster: Roster) -> float:
    """The share of full time that the person works, from a cell such as `75`, `75%` or `0.75`."""
    for name, text in roster.attributes.items():
        if (key := heading_key(name)) not in _CONTRACT:
            continue
        if (per_cent := per_cent_of(text)) is not None:
            return per_cent / 100
        # A cell such as `permanent` says nothing of hours, and 0 under `part time` says no.
        if re.search(r"^(y|yes|true)$|[1-9]" if key == "parttime" else r"\d|part|^pt$", text, re.IGNORECASE):
            problem = f"{name} is '{text}', which is no share of full time, so they get a full share of the work"
            Code.UNREAD.warn(problem, "write it as 75, 75% or 0.75", place=f"crew {roster.id}")
    return 1.0


def _day(text: str, order: DateOrder | None) -> date | None:
    try:
        return read_stamp(text).day
    except InputError:
        return read_stamp(text, order).day


def unread_of_people(rosters: Iterable[Roster], read: Collection[str]) -> Diagnostic | None:
    """A warning of the columns that look like days or codes, though neither rostering nor a rule reads them."""
    known, found = {*map(plain_name, (*read, "rank", *_RANK, *_CONTRACT, KIND_CODE))}, dict[str, str]()
    seen = set[tuple[str, str]]()
    for roster in rosters:
        off = (each.attributes for each in roster.activities if each.attributes and each.kind in TIME_OFF)
        for name, text in (pair for own in (roster.attributes, *off) for pair in own.items()):
            if text and name not in found and (name, text) not in seen:
                seen.add((name, text))
                key = heading_key(name)
                is_read = plain_name(name) in known or (key in (*JOINS, *LEAVES) and has_date(text))
                is_lost = key in (*JOINS, *LEAVES) and any(map(str.isdigit, text))
                marks = is_lost or _DATE_OR_TIME.search(text) or common_kind(text) or _OF_ABSENCE.search(key)
                if not is_read and not _HARMLESS.search(key) and (marks or re.search(r"^\d|\d\d$", key)):
                    found[name] = f"'{name}' ('{text[:40]}' for {roster.id})"
    if not found:
        return None
    named = ", ".join([*found.values()][:_MOST_NAMED]) + " and more" * (len(found) > _MOST_NAMED)
    cure = (
        "for days away, head it with a date or as 'leave from' and 'leave to'; "
        "for a qualification, declare it as an attribute and give it a rule; or else remove it"
    )
    return Code.UNREAD.of(f"nothing reads {named} in the crew list, so it keeps nobody from any work", cure)
