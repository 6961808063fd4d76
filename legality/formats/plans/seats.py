"""A pairing's own seats, as an object in JSON and as a column for each rank in a table."""

import re
from collections.abc import Mapping

from legality.errors import Code
from legality.model.legs import Pairing

# Before a rank, in a heading.
OF_SEATS = "seats."


def seats_in_record(seats: object, place: str) -> dict[str, int]:
    if seats is None:
        return {}
    if not isinstance(seats, dict) or not all(type(count) is int for count in seats.values()):
        raise Code.BAD_VALUE.error("its seats are not whole numbers by rank", 'write "seats": {"attendant": 2}', place)
    return seats


def seat_cells(pairing: Pairing) -> Mapping[str, int]:
    return {OF_SEATS + rank: count for rank, count in pairing.seats.items()}


def take_seats(row: dict[str, str], seats: dict[str, int]) -> None:
    """Move a row's seats to those of its pairing, which any of its rows may state."""
    for name in [name for name in row if name.startswith(OF_SEATS)]:
        if not (text := row.pop(name)):
            continue
        if not (whole := re.fullmatch(r"([0-9]{1,9})([.,]0*)?", text)):
            raise Code.BAD_VALUE.error(f"{name} is '{text}'", "give a whole number of people")
        if (known := seats.setdefault(name.removeprefix(OF_SEATS), int(whole[1]))) != int(whole[1]):
            raise Code.DUPLICATE.error(f"{name} is {text} here and {known} on another row of the pairing", "keep one")
