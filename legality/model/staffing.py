"""What rostering says beyond the rosters: how each person fared, and the seats that are still empty."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class WishResult:
    """A wish in words. One to avoid something is `met` if that was avoided. Only one not met has a `reason`."""

    wish: str
    points: float
    met: bool
    reason: str = ""


@dataclass(frozen=True, slots=True)
class Standing:
    """`credit` is in minutes, and `nights` counts layovers. `free_days` are whole days at base, marked off or not.

    `below_rank` holds the ids of the work on which they take a lower seat.
    """

    crew: str
    rank: str
    credit: float
    free_days: int
    nights: int
    points: float
    wishes: tuple[WishResult, ...] = ()
    below_rank: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class EmptySeat:
    """`work` is the id of a pairing or a standby block."""

    work: str
    base: str
    rank: str
    category: str
    reason: str


@dataclass(frozen=True, slots=True)
class Shortage:
    """So many more `crews`, with nothing else to do, would fill so many of the empty `seats`."""

    base: str
    rank: str
    category: str
    crews: int
    seats: int


@dataclass(frozen=True, slots=True)
class Staffing:
    """`seats` counts the filled and the empty."""

    seats: int
    standings: tuple[Standing, ...]
    empty_seats: tuple[EmptySeat, ...]
    shortages: tuple[Shortage, ...]

    def __repr__(self) -> str:
        return f"<Staffing: {len(self.standings)} people, {self.seats - len(self.empty_seats)} of {self.seats} seats>"
