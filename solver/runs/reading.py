"""The run file, and the parts of a schedule that its groups of crews fly."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from legality import InputError, Leg, airports_of, read_airports, read_schedule
from legality.arguments import forgiving
from legality.document import load_document
from legality.errors import Code, within
from legality.files import FilePath
from solver.pairing.horizons import HORIZONS
from solver.pairing.methods.choices import METHODS
from solver.runs.values import RunValue

SCHEMA = 1
_REQUIRED = ("schema", "schedule", "rules", "bases")
_READING = {
    "times": ("local", "utc"),
    "date_order": ("day-first", "month-first"),
    "clock_change": ("before", "after"),
    "encoding": None,
    "sheet": None,
}
_KEYS = (
    *_REQUIRED,
    *_READING,
    *("columns", "keep", "airports", "dates", "fleets", "categories", "operator", "set", "derogation"),
    *("method", "horizon", "deadheads", "time_limit", "rounds", "seed"),
)
# A run solves its parts apart, so they could not share one list's people.
_ONLY_FLAGS = {"crews": "--crews", "team_penalty": "--team-penalty"}


@dataclass(frozen=True, slots=True, kw_only=True)
class Part:
    """What one fleet's crews of one category fly. Each part of a run gets a plan.

    Attributes:
        name: The fleet and the category, in a form that suits a file.
        fleet: The fleet, or the name of a family of them.
        category: The kind of crew, such as `flight`.
        bases: Those of the run's bases that the fleet flies to.
        legs: The legs to operate.
        rides: Other fleets' legs, which may carry deadheads.
    """

    name: str
    fleet: str
    category: str
    bases: tuple[str, ...]
    legs: Sequence[Leg]
    rides: Sequence[Leg]


@dataclass(frozen=True, slots=True, kw_only=True)
class Run:
    """A run file, read.

    Attributes:
        parts: One for each fleet and category.
        rules: A shipped ruleset's name, or a file.
        operator: Whose layer of the rules applies.
        overrides: Values for parameters, by name.
        derogation: The approval under which they may loosen the law.
        airports: A file of time zones.
        settings: Keywords for `solve`.
        schedule: The file that the legs came from.
    """

    parts: Sequence[Part]
    rules: str
    operator: str | None
    overrides: Mapping[str, str]
    derogation: str | None
    airports: Path | None
    settings: Mapping[str, Any]
    schedule: Path | None = None


@forgiving
def read_run(path: FilePath) -> Run:
    """Read a run file, and its schedule.

    Args:
        path: The run file. The paths in it are relative to its folder.
    """
    document, folder = RunValue("the file", load_document(path)), Path(path).parent
    for key, entry in document.section().items():
        if key in _ONLY_FLAGS:
            cure = f"plan the fleets together, with solver solve {_ONLY_FLAGS[key]}"
            raise entry.error(Code.UNKNOWN_NAME, f"a run file has no key '{key}'", cure)
    file = document.section(_KEYS, _REQUIRED)
    if file["schema"].text() != str(SCHEMA):
        raise file["schema"].error(
            Code.NEWER_SCHEMA, f"this Dutyline reads schema {SCHEMA}", "correct it, or upgrade Dutyline"
        )
    texts = {
        key: file[key].text() for key in ("schedule", "rules", "airports", "operator", "derogation") if key in file
    }
    settings: dict[str, Any] = {key: file[key].whole() for key in ("rounds", "seed") if key in file}
    settings |= {
        key: file[key].text(known) for key, known in (("method", METHODS), ("horizon", HORIZONS)) if key in file
    }
    if "time_limit" in file and not settings.setdefault("time_limit", file["time_limit"].number()):
        raise file["time_limit"].error(Code.BAD_VALUE, "the time limit is 0", "give a number of seconds above 0")
    deadheads = file["deadheads"].text(("any", "own_fleet", "none")) if "deadheads" in file else "any"
    airports = folder / texts["airports"] if "airports" in texts else None
    reading: dict[str, Any] = {key: file[key].text(known) for key, known in _READING.items() if key in file}
    if "columns" in file:
        reading["columns"] = {name.lower(): entry.text() for name, entry in file["columns"].section().items()}
    if "keep" in file:
        reading["keep"] = file["keep"].texts()
    if "dates" in file:
        dates = {key: entry.day() for key, entry in file["dates"].section(("from", "to")).items()}
        reading |= {"first": dates.get("from"), "last": dates.get("to")}
    legs = read_schedule(folder / texts["schedule"], airports=read_airports(airports) if airports else None, **reading)
    parts = list(_parts(file, legs, deadheads == "any"))
    if len({part.name.lower() for part in parts}) < len(parts):
        raise file.get("fleets", file["schedule"]).error(
            Code.DUPLICATE, "two fleets would share a file name", "name them under 'fleets'"
        )
    is_file = Path(texts["rules"]).suffix.lower() in (".yaml", ".yml")
    return Run(
        parts=parts,
        rules=str(folder / texts["rules"]) if is_file else texts["rules"],
        operator=texts.get("operator"),
        overrides={name: entry.text() for name, entry in file["set"].section().items()} if "set" in file else {},
        derogation=texts.get("derogation"),
        airports=airports,
        schedule=folder / texts["schedule"],
        settings=settings | {"deadheads": deadheads != "none"},
    )


def _parts(file: Mapping[str, RunValue], legs: Sequence[Leg], riding: bool) -> Iterator[Part]:
    categories = [each.lower() for each in file["categories"].texts()] if "categories" in file else ["flight"]
    airports, taken = {airport for leg in legs for airport in (leg.origin, leg.destination)}, dict[str, str]()
    for family, fleets, entry, homes in _families(file, legs):
        try:
            own, others = by_fleet(legs, fleets)
        except InputError as error:
            raise within(entry.raw.place.position, error) from None
        if twice := [fleet for fleet in fleets if taken.setdefault(fleet.upper(), family) != family]:
            raise entry.error(
                Code.DUPLICATE,
                f"{twice[0]} is also in {taken[twice[0].upper()]}, and would be crewed twice",
                "keep one",
            )
        bases = [base.upper() for base in homes.texts()]
        if unknown := [base for base in bases if not _touches(airports, base)]:
            raise homes.error(
                Code.UNKNOWN_NAME, f"no leg of the schedule touches the base {unknown[0]}", "check its code"
            )
        visited = {airport for leg in own for airport in (leg.origin, leg.destination)}
        if not (bases := [base for base in bases if _touches(visited, base)]):
            raise entry.error(
                Code.UNKNOWN_NAME, f"{family} flies to none of the bases", "give it 'bases' of its own under 'fleets'"
            )
        for category in categories:
            name = re.sub(r"[^\w-]+", "_", f"{family}-{category}")
            yield Part(name=name, fleet=family, category=category, bases=tuple(bases), legs=own, rides=others * riding)


def _touches(airports: Iterable[str], base: str) -> bool:
    return any(airports_of(airport)[0] in airports_of(base) for airport in airports)


def _families(
    file: Mapping[str, RunValue], legs: Sequence[Leg]
) -> Iterator[tuple[str, tuple[str, ...], RunValue, RunValue]]:
    """Each family's name and fleets, where it is written, and its bases."""
    if "fleets" not in file:
        for fleet in (fleets := sorted({leg.fleet.upper() for leg in legs})):
            yield fleet or ("no_fleet" if len(fleets) > 1 else "all"), (fleet,), file["bases"], file["bases"]
    elif not file["fleets"].is_section:
        for fleet in file["fleets"].texts():
            yield fleet, (fleet,), file["fleets"], file["bases"]
    elif not (families := file["fleets"].section()):
        raise file["fleets"].error(Code.EMPTY_INPUT, "fleets is empty", "name some, or remove the key")
    else:
        for family, entry in families.items():
            own = entry.section(("fleets", "bases")) if entry.is_section else {"fleets": entry}
            yield (
                family,
                own["fleets"].texts() if "fleets" in own else (family,),
                entry,
                own.get("bases", file["bases"]),
            )


def by_fleet(schedule: Collection[Leg], fleets: Collection[str]) -> tuple[list[Leg], list[Leg]]:
    """The legs of these fleets, or of all if none is named, and the other legs."""
    known, wanted = {leg.fleet.upper() for leg in schedule}, {fleet.upper() for fleet in fleets}
    if unknown := sorted(wanted - known):
        names = ", ".join(sorted(known - {""}))
        cure = f"choose from {names}" if names else "the schedule needs a column 'fleet'"
        raise Code.UNKNOWN_NAME.error(f"no leg has the fleet '{unknown[0]}'", cure)
    others = known - wanted if wanted else set()
    own = [leg for leg in schedule if leg.fleet.upper() not in others]
    return own, [leg for leg in schedule if leg.fleet.upper() in others]
