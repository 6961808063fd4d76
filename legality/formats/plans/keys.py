"""Which column or key of a roster holds what, under the names that crew systems use."""

import re
from collections.abc import Sequence
from functools import lru_cache

from legality.formats.schedules.headings import candidates, clock_of, clockless_key, joined
from legality.formats.tables.sheet import column_name

_EVENT = "time datetime"
_REPORT, _RELEASE = "report reporting rpt checkin signon signin show", "release rls checkout signoff signout"
_OF_DUTY = {
    "report": f"{joined(_REPORT, _EVENT)} {_REPORT} ci dutyreport crewreport dutystart dutystarttime dutyon onduty",
    "release": f"{joined(_RELEASE, _EVENT)} {_RELEASE} co dutyrelease crewrelease dutyend dutyendtime dutyoff offduty",
}
_OF_ROW = {
    "crew": f"{joined('crew crewmember staff employee emp pilot', 'id no number code')} crewmember employee staff",
    "base": "homebase crewbase domicile",
    "category": "crewcategory",
    "kind": "activity activitytype activitykind dutytype type",
    "pairing": joined("pairing", "id no number code"),
    "deadhead": "dh dhd",
    "airport": "station",
    "time_zone": "tz timemode timebase timebasis timesin timereference",
    **_OF_DUTY,
}
_AS_IN_SCHEDULES = ("origin", "destination", "departure", "arrival", "date", "flight", "tail")
_OTHER_NAME = {"departure": "start", "arrival": "end"}
TIMED = ("start", "end", "departure", "arrival", "report", "release", "date")


def roster_names(headings: Sequence[str]) -> list[str]:
    """The name that each column is read under. A field's own name wins, and any other column keeps its heading."""
    names = [re.sub(r"[-.](?=[^\W\d])", "_", column_name(heading)) for heading in headings]
    names = [new if names.count(new) == 1 else column_name(old) for new, old in zip(names, headings, strict=True)]
    fields = {*_OF_ROW, *_AS_IN_SCHEDULES, *TIMED, "id"}

    def assign(field: str, columns: Sequence[int]) -> None:
        free = [column for column in columns if names[column] not in fields]
        if free and field not in names and _OTHER_NAME.get(field) not in names:
            names[free[0]] = field

    keys = [clockless_key(heading) for heading in headings]
    for field, others in _OF_ROW.items():
        wanted = (field.replace("_", ""), *others.split())
        assign(field, [column for key in wanted for column, own in enumerate(keys) if own == key])
    for field, columns in candidates(headings, {}).items():
        if field in ("origin", "destination") and names[columns[0]] in _OTHER_NAME:
            names[columns[0]] = field
        if field in _AS_IN_SCHEDULES:
            assign(field, columns)
    assign("date", [column for column, key in enumerate(keys) if key in ("dutydate", "startdate")])
    assign("arrival_date", [column for column, key in enumerate(keys) if key in ("enddate", "arrdate", "arrivaldate")])
    return names


def shows_time(text: str) -> bool:
    return bool(re.search(r"\d[:hH]?\d\d", text[:40]))


@lru_cache(maxsize=1024)
def duty_field(key: str) -> str | None:
    """`report` or `release`, if a JSON key is another name for one."""
    plain = None if clock_of(key) else clockless_key(key)
    return next((field for field, others in _OF_DUTY.items() if plain in others.split()), None)
