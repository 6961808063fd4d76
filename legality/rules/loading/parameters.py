"""Parameters: their values over time, and what a layer may change them to."""

import math
import re
from collections.abc import Mapping
from datetime import UTC, datetime
from itertools import combinations
from typing import Any

from legality.document import Text
from legality.errors import Code, suggest
from legality.model.times import DAY, YEARS, from_minute, to_minute
from legality.model.values import EXAMPLES, Type, parse_quantity, type_of
from legality.rules.loading.seasons import DAYS, Season, day_of_year, read_season

Body = Mapping[str, Any]
_DATE = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d(Z|[-+]\d\d:\d\d))?", re.ASCII)
_YEARLY = re.compile(r"\d\d?-\d\d?(?![-\d])", re.ASCII)


def takes_effect(date: Text) -> int:
    try:
        moment = datetime.fromisoformat(date) if _DATE.fullmatch(date) else None
    except ValueError:
        moment = None
    if moment is None or moment.year not in YEARS:
        raise date.error(
            Code.BAD_TIME,
            f"'{date}' is not a date",
            "write 2027-04-01, which is 00:00 UTC, or 2027-04-01T00:00+02:00, or a season such as 06-15 to 09-15",
        )
    return to_minute(moment if moment.tzinfo else moment.replace(tzinfo=UTC))


def dated_values(body: Body) -> dict[Text, Text]:
    return {key: value for key, value in body.get("values", {}).items() if not _YEARLY.match(key)}


def yearly_values(body: Body) -> dict[Text, Text]:
    return {key: value for key, value in body.get("values", {}).items() if _YEARLY.match(key)}


def seasons_of(body: Body) -> list[tuple[Season, Text]]:
    """The yearly values. One under a single day holds from then until the next such day."""
    yearly = yearly_values(body)
    seasons = sorted((read_season(key), value) for key, value in yearly.items())
    if not any(map(_is_one_day, yearly)):
        return seasons
    later = [season.first for season, _ in (*seasons[1:], seasons[0])]
    pairs = zip(seasons, later, strict=True)
    return [(Season(season.first, DAYS[DAYS.index(day) - 1]), value) for (season, value), day in pairs]


def _is_one_day(key: str) -> bool:
    return day_of_year(key) is not None


def timeline(body: Body) -> list[tuple[float, Any]]:
    """Each value but the yearly ones, after the instant at which it takes effect. An undated one has always held."""
    dated = [(float(takes_effect(date)), value) for date, value in dated_values(body).items()]
    undated = [body["value"]] if "value" in body else [*yearly_values(body).values()][:1]
    return [*((-math.inf, value) for value in undated), *sorted(dated, key=lambda each: each[0])]


def changes_of(body: Body) -> list[float]:
    """Every instant at which a value may take effect."""
    edges = (day for season, _ in seasons_of(body) for year in YEARS for day in season.edges(year))
    return [*(since for since, _ in timeline(body)), *(float(DAY * day) for day in edges)]


def value_at(body: Body, instant: float) -> Any:
    """The value in force, or None before the first date. Seasons come round until a dated value replaces them."""
    since, value = next((each for each in reversed(timeline(body)) if each[0] <= instant), (0, None))
    if since == -math.inf < instant and (seasons := seasons_of(body)):
        day = from_minute(instant)
        return next((own for season, own in seasons if season.holds(100 * day.month + day.day)), value)
    return value


def merge(old: Body, new: Body) -> dict[str, Any]:
    """A new `value` replaces all that went before. New `values` alone replace it from their first date on."""
    merged = {key: value for key, value in old.items() if key not in ("derogation", "values")} | dict(new)
    if "value" not in new and not yearly_values(new):
        first = min(map(takes_effect, new["values"]))
        earlier = {date: value for date, value in dated_values(old).items() if takes_effect(date) < first}
        merged["values"] = yearly_values(old) | earlier | new["values"]
    return merged


def require_one_value_a_day(new: Body, old: Body) -> None:
    """Refuse `values` as one layer writes them, over the `old` ones, if some day would have two or none."""
    seen: dict[int, Text] = {}
    for key in dated_values(new):
        if (other := seen.setdefault(takes_effect(key), key)) is not key:
            raise key.error(Code.DUPLICATE, f"'{key}' and '{other}' are the same instant", "keep one")
    if not (yearly := [*yearly_values(new)]):
        return
    seasons, days = [*map(read_season, yearly)], [*filter(_is_one_day, yearly)]
    if seen:
        problem, cure = "these values are both dated and yearly", "give the dated ones in a later layer"
        raise yearly[0].error(Code.AMBIGUOUS, problem, cure)
    if days and (len(days) == 1 or len(days) < len(yearly)):
        raise days[0].error(Code.AMBIGUOUS, f"'{days[0]}' has no end", f"write a season, as in {days[0]} to 12-31")
    for (one, first), (key, second) in combinations(zip(yearly, seasons, strict=True), 2):
        if first.holds(second.first) or second.holds(first.first):
            raise key.error(Code.DUPLICATE, f"'{key}' overlaps '{one}'", "give each day to one season")
    is_whole = days or all(any(season.holds(day) for season in seasons) for day in DAYS)
    if not is_whole and "value" not in new and ("value" not in old or dated_values(old)):
        raise yearly[0].error(Code.MISSING_VALUE, "the rest of the year has no one value", "add 'value'")


def require_alike(name: Text, new: Body, old: Body) -> None:
    """Every value must have the type of the first that the parameter ever had, and be among its choices."""
    before, choices = timeline(old)[0][1], old.get("choices")
    for _, value in (*timeline(new), *seasons_of(new)):
        if isinstance(value, list) != isinstance(before, list):
            raise value.place.error(
                Code.BAD_VALUE, f"'{name}' takes {('a list' if isinstance(before, list) else 'a single value')}"
            )
        if isinstance(value, list):
            continue
        if type_of(before) not in (Type.TEXT, type_of(value)):
            raise value.error(Code.BAD_VALUE, f"'{name}' cannot be '{value}'", f"give {EXAMPLES[type_of(before)]}")
        if choices and value not in choices:
            raise value.error(Code.UNKNOWN_NAME, f"'{name}' cannot be '{value}'", suggest(value, choices))


def is_no_looser(new: Body, guard: Body) -> bool:
    """Whether the regulator allows the new value on every date."""
    direction = guard.get("override")

    def allows(before: Any, after: Any) -> bool:
        if before is None or before == after:
            return True
        if direction is None or isinstance(before, list):
            return False
        low, high = (parse_quantity(value, type_of(before)) for value in (before, after))
        return low is not None and high is not None and (high <= low if direction == "lower" else high >= low)

    changes = {*changes_of(new), *changes_of(guard)}
    return all(allows(value_at(guard, since), value_at(new, since)) for since in changes)
