"""Reading the YAML test cases that stand in a ruleset or beside it, each into a pairing or a roster."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from difflib import get_close_matches
from functools import cache
from glob import escape
from pathlib import Path
from typing import Any, NamedTuple

from legality.authoring.shorthand import Shorthand, dates_of, read_date
from legality.document import Items, Section, Text, load_document
from legality.errors import Code, suggest
from legality.formats.plans.records import LegReader
from legality.formats.rosters.parts import PartReader, at_place
from legality.model.airports import Airports
from legality.model.history import MEASURES, History
from legality.model.legs import Leg, Pairing, plain_name
from legality.model.rosters import Activity, Roster
from legality.rules.compiling.scope import calendar_words
from legality.rules.loading.layers import resolve
from legality.rules.loading.library import Source
from legality.rules.loading.schema import validate

_FIRST_DAY = date(2027, 1, 11)
_SHARED = ("base", "date", "operator", "category", "ignore", "about", "period")


@dataclass(frozen=True, slots=True)
class Case:
    """`written` is the case as its file has it, over the file's defaults. It holds what is expected."""

    name: Text
    operator: str | None
    category: str
    overrides: tuple[tuple[str, str], ...]
    subject: Pairing | Roster
    written: Mapping[str, Any]


class BrokenCase(NamedTuple):
    """A case that cannot be read."""

    name: Text
    error: Exception


class _Vocabulary(NamedTuple):
    """What a ruleset lets a case mention. `totals` are the names under which a history may give amounts."""

    attributes: Mapping[str, str | None]
    of_crew: set[str]
    kinds: Mapping[str, str]
    totals: set[str]


def _suites(source: Source) -> Iterator[Section]:
    """The `tests` of the ruleset's own file and of its topics, each followed by the test files beside it."""
    for path in (source.paths[-1], *source.topics):
        path = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
        if (own := load_document(path).get("tests")) is not None:
            own.setdefault(Text("schema", own.place), source.files[-1]["schema"])
            yield own
        yield from map(load_document, files_beside(path))


def files_beside(path: Path) -> list[Path]:
    """`NAME.test.yaml` and any `NAME.PART.test.yaml`, beside `NAME.yaml`."""
    parts = path.parent.glob(f"{escape(path.stem)}.*.test.yaml")
    own = [part for part in parts if not part.with_name(part.name.removesuffix(".test.yaml") + path.suffix).exists()]
    return [file for file in (path.with_suffix(".test.yaml"), *sorted(own)) if file.is_file()]


def read_cases(source: Source, airports: Mapping[str, str]) -> Iterator[Case]:
    """Those that can be read."""
    return (case for case in every_case(source, airports) if isinstance(case, Case))


def every_case(source: Source, airports: Mapping[str, str], only: str = "") -> Iterator[Case | BrokenCase]:
    """Those whose names hold `only`. A mistake outside the cases is an error."""
    declared = cache(lambda operator, category: _declared(source, operator, category))
    for file in _suites(source):
        validate(_with_cases(file, []) if isinstance(file.get("cases"), list) else file, "test")
        for number, body in enumerate(file["cases"], 1):
            name = body.get("name") if isinstance(body, dict) else None
            name = name if name and isinstance(name, Text) else Text(f"case {number}", body.place)
            if only.casefold() in name.casefold():
                try:
                    validate(_with_cases(file, [body]), "test")
                    yield _case(file, body, source.operator, Airports(airports), declared)
                except Exception as error:
                    yield BrokenCase(name, error)


def _with_cases(file: Section, cases: list[Any]) -> Section:
    part = Section(file | {Text("cases", file.place): Items(cases)})
    part.place = file.place
    return part


def _case(
    file: Section,
    body: Section,
    operator: str | None,
    airports: Airports,
    declared: Callable[[str | None, str], _Vocabulary],
) -> Case:
    written = {key: file[key] for key in _SHARED if key in file} | body
    if "crew" in file:
        written["crew"] = {**file["crew"], **body.get("crew", {})}
    operator, category = written.get("operator", operator), written.get("category", "flight")
    with at_place(str(body.place)):
        vocabulary = declared(operator, category)
    overrides = {**file.get("set", {}), **body.get("set", {})}
    settings = tuple((name, ",".join(v) if isinstance(v, list) else v) for name, v in sorted(overrides.items()))
    return Case(body["name"], operator, category, settings, _subject(body, written, airports, vocabulary), written)


def _declared(source: Source, operator: str | None, category: str) -> _Vocabulary:
    ruleset = resolve(source, operator, category, {}, None)
    entries = ruleset.names.values()
    bodies = calendar_words()["totals"] | {entry.name: entry.body for entry in entries if entry.section == "totals"}
    totals = (body.get("history", name) for name, body in bodies.items())
    attributes = {
        entry.name.partition(".")[2]: entry.body.get("at", "origin") if entry.body["type"] == "instant" else None
        for entry in entries
        if entry.section == "attributes"
    }
    kinds = {str(name): str(entry.body["counts_as"]) for name, entry in ruleset.kinds.items()}
    of_crew = {it.name.partition(".")[2] for it in entries if it.section == "attributes" and it.name[:5] == "crew."}
    return _Vocabulary(attributes, of_crew, kinds, {*MEASURES, *(name for name in totals if "." not in name)})


def _subject(body: Section, written: Mapping[str, Any], airports: Airports, declared: _Vocabulary) -> Pairing | Roster:
    """Flights alone are one pairing. With anything else, they are a roster."""
    if "base" not in written:
        raise body.place.error(
            Code.MISSING_VALUE, "the case has no base", "add 'base: MAD' here, or at the top of the file"
        )
    name, base = str(body["name"]), written["base"].upper()
    first = read_date(written["date"]) if "date" in written else _FIRST_DAY
    reader = PartReader(LegReader(None, airports, "local"), base)

    def entries(days: Any) -> tuple[list[Leg], list[Activity]]:
        found = list(Shorthand(reader, declared.attributes, declared.kinds).entries(days, first))
        return [each for each in found if isinstance(each, Leg)], [each for each in found if isinstance(each, Activity)]

    _refuse_slips(written.get("crew", {}), declared)
    legs, activities = entries(body["days"])
    if not activities and not {"period", "history", "crew", "published"} & set(written):
        return Pairing(name, base, legs)

    def period(key: Text) -> dict[str, str]:
        if " and " in key:
            raise key.error(Code.BAD_TIME, f"'{key}' is not one period", "write it as 1 to 31")
        days = dates_of(key, first)
        return {"start": str(days[0]), "end": str(days[-1])}

    def total(key: Text, amounts: Section) -> tuple[dict[str, str], dict[str, str]]:
        """`start` and `end` may narrow it to times of day, on its first and its last date."""
        edges = {edge: f"{day}T{amounts[edge]}" if edge in amounts else day for edge, day in period(key).items()}
        rest = {name: text for name, text in amounts.items() if name not in edges}
        return edges | rest, _others(rest, declared)

    past = body.get("history", {})
    covered = period(written["period"]) if "period" in written else {}
    totals = [total(key, amounts) for key, amounts in past.get("totals", {}).items()]
    published = entries(body["published"]) if "published" in body else None
    with at_place(str(body.place)):
        airport = past.get("acclimatised_to", "").upper()
        history = History(
            totals=[reader.total(cells, others) for cells, others in totals],
            acclimatised_to=airport,
            away_since=reader.instant(past.get("away_since", ""), airport),
            recovery_rest_end=reader.instant(past.get("recovery_rest_end", ""), closing=True),
        )
        start, end = reader.period(covered) if covered else (None, None)
        twin = Roster(name, base, (), published[1], legs=published[0], start=start, end=end) if published else None
        roster = Roster(name, base, (), activities, legs=legs, history=history, start=start, end=end)
        return replace(roster, attributes=written.get("crew", {}), published=twin)


def _refuse_slips(crew: Iterable[Text], declared: _Vocabulary) -> None:
    """A name that is like none of the ruleset's may be for a plugin."""
    known, others = ({plain_name(each): each for each in own} for own in (declared.of_crew, declared.attributes))
    for name in (name for name in crew if plain_name(name) not in known):
        if name in ("base", "operator", "category"):
            raise name.error(Code.UNKNOWN_NAME, f"'{name}' is a key of the case itself", "move it out of 'crew'")
        if plain_name(name) in others:
            raise name.error(Code.UNKNOWN_NAME, f"no rule reads '{name}' of the crew", "state it on a leg or activity")
        if close := get_close_matches(plain_name(name), known, n=1, cutoff=0.8):
            raise name.error(Code.UNKNOWN_NAME, f"no rule reads '{name}'", f"did you mean '{known[close[0]]}'?")


def _others(amounts: Mapping[Text, Text], declared: _Vocabulary) -> dict[str, str]:
    for name in (name for name in amounts if name not in declared.totals):
        raise name.error(Code.UNKNOWN_NAME, f"there is no total '{name}'", suggest(name, declared.totals))
    return {str(name): str(text) for name, text in amounts.items() if name not in MEASURES}
