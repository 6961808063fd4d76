"""News of the day of operations: what becomes of a flight, and who is sick."""

from dataclasses import KW_ONLY, dataclass
from datetime import datetime

from legality.arguments import conform
from legality.errors import Code, suggest
from legality.model.times import store_in_utc

STATUSES = ("expected", "departed", "flown", "cancelled", "diverted")
HAS_LEFT = ("departed", "flown", "diverted")


@dataclass(frozen=True, slots=True)
class Update:
    """What is now known of one flight. It applies to everyone aboard, and moves no other leg.

    Attributes:
        id: The leg's id, or else its flight number.
        status: `expected`, `departed`, `flown`, `cancelled` or `diverted`.
        departure: Off blocks. Without it, the leg's own stays.
        arrival: On blocks. Without it, the leg keeps its block time.
        destination: Where a diverted flight lands, if that is known.
        issued: When this was known. Of two updates for a leg, the later one wins.
        origin: Only tells apart legs that share the id.
        planned_departure: Likewise. It need only lie within 12 hours of the leg's.
    """

    id: str
    status: str
    departure: datetime | None = None
    arrival: datetime | None = None
    _: KW_ONLY
    destination: str = ""
    issued: datetime | None = None
    origin: str = ""
    planned_departure: datetime | None = None

    def __post_init__(self) -> None:
        conform(self)
        place = f"the update of {self.id}"
        store_in_utc(self, ("departure", "arrival", "issued", "planned_departure"), f"{place}: ")
        if self.status not in STATUSES:
            raise Code.UNKNOWN_NAME.error(
                f"the status cannot be '{self.status}'", suggest(self.status, STATUSES), place
            )
        if self.departure and self.arrival and self.arrival <= self.departure and self.status != "cancelled":
            problem = "the arrival is not after the departure"
            raise Code.TIMES_OUT_OF_ORDER.error(problem, "check the dates and time zones", place)


@dataclass(frozen=True, slots=True)
class Sickness:
    """A time in which someone cannot work.

    Attributes:
        crew: The id of their roster.
        start: When it begins.
        end: When it ends.
    """

    crew: str
    start: datetime
    end: datetime

    def __post_init__(self) -> None:
        conform(self)
        place = f"the sickness of {self.crew}"
        store_in_utc(self, ("start", "end"), f"{place}: ")
        if self.end <= self.start:
            raise Code.TIMES_OUT_OF_ORDER.error("it does not end after it starts", "check the dates", place)
