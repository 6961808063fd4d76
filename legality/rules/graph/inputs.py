"""The keys by which the graph's leaves name what they read of the legs, the crews and their histories."""

from dataclasses import dataclass, field
from typing import NamedTuple

from legality.model.legs import plain_name
from legality.model.values import Type


@dataclass(frozen=True, slots=True)
class Attribute:
    """A column of the legs, or a fact of the crew, that the engine parses from text.

    A `required` one must be on every leg or roster. An instant with no offset is local at the leg's end `at`.
    One that `is_field` is a planned time or a notice of the leg, which the attributes `also` can give as well.
    `names` are the plain names of all that can give it. A list is `of_airports` where it is read to be tested
    against one. One that `is_contract` is in per cent of full time, and may also be written as `75%` or `0.75`.
    """

    name: str
    type: Type
    required: bool = False
    choices: tuple[str, ...] = ()
    at: str = "origin"
    is_field: bool = False
    also: tuple["Attribute", ...] = ()
    of_airports: bool = False
    is_contract: bool = False
    names: frozenset[str] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "names", frozenset(plain_name(each.name) for each in (self, *self.also)))

    def __hash__(self) -> int:
        return hash(self.name)


class Measure(NamedTuple):
    """What a roster's earlier totals call a total, and whether it `counts` events."""

    name: str
    counts: bool = False


@dataclass(frozen=True, slots=True)
class CrewAttribute:
    """An attribute's value, or else whether it is `given`."""

    attribute: Attribute
    given: bool


@dataclass(frozen=True, slots=True)
class EarlierTotal:
    """All that the history gives of a measure."""

    history: Measure


@dataclass(frozen=True, slots=True)
class EarlierStreak:
    """The least, or the `most`, days in a row of a total that lead up to the roster."""

    history: Measure
    most: bool


@dataclass(frozen=True, slots=True)
class HistoryWord:
    """A word of the language that says what a history proves, such as `last_rest_proven`, with its fixed arguments."""

    word: str
    figures: tuple[float, ...] = ()
    measure: str = ""


# A plain name is a field of the roster or its history, such as "base".
CrewKey = str | CrewAttribute | EarlierTotal | EarlierStreak | HistoryWord
