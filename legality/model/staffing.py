"""What rostering says beyond the rosters: how each person fared, and the seats that are still empty."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from hashlib import sha256

from legality.model.legs import Leg
from legality.model.rosters import Roster
from legality.model.times import format_instant, to_minute


@dataclass(frozen=True, slots=True)
class WishResult:
    """How one wish fared.

    Attributes:
        wish: The wish in words.
        points: Its points.
        met: Whether it was granted. A wish to avoid something is met if that was avoided.
        reason: What stood in its way, if it was not met.
    """

    wish: str
    points: float
    met: bool
    reason: str = ""


@dataclass(frozen=True, slots=True)
class Standing:
    """How one person fared.

    Attributes:
        crew: Their id.
        rank: Their rank.
        credit: Their credit, in minutes.
        free_days: Their whole days at base, marked off or not.
        nights: Their hotel nights.
        points: What their wishes earned.
        wishes: How each of those fared.
        below_rank: The ids of the work on which they take a lower seat.
        since: The instant from which these figures count, as `2027-01-11T00:00Z`. What is earlier was carried in.
        digest: A hash of the roster that they are true of, by which an edit is noticed.
        share: The credit that an even spread would give them, by their contract and presence, if that is known.
        standby: How many of the blocks of standby or reserve that were to be covered they hold. 0 after an edit.
        usable_standby: From how many of those they could legally be called for a usual trip.
    """

    crew: str
    rank: str
    credit: float
    free_days: int
    nights: int
    points: float
    wishes: tuple[WishResult, ...] = ()
    below_rank: tuple[str, ...] = ()
    since: str = ""
    digest: str = ""
    share: float | None = None
    standby: int = 0
    usable_standby: int = 0


@dataclass(frozen=True, slots=True)
class Need:
    """The seats of one rank on one pairing or standby block, whether filled or not.

    Attributes:
        work: The id of that pairing or block.
        base: Its base.
        rank: The rank, or "" if anyone will do.
        category: That rank's crew category.
        count: The number of seats.
        legs: The ids of the legs that the pairing operates.
        also: The other ranks that may take these seats.
    """

    work: str
    base: str
    rank: str
    category: str
    count: int
    legs: tuple[str, ...] = ()
    also: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class OpenLeg:
    """A leg that is on no roster, or that a plan leaves uncovered. Only the second kind has `needs` of its own."""

    id: str
    flight: str
    origin: str
    destination: str
    departure: str
    arrival: str
    fleet: str
    needs: tuple[Need, ...] = ()

    @classmethod
    def of(cls, leg: Leg, needs: Sequence[Need] = ()) -> "OpenLeg":
        times = format_instant(leg.departure), format_instant(leg.arrival)
        return cls(str(leg.id), leg.flight, leg.origin, leg.destination, *times, leg.fleet, tuple(needs))

    def leg(self) -> Leg:
        times = datetime.fromisoformat(self.departure), datetime.fromisoformat(self.arrival)
        return Leg(self.id, self.origin, self.destination, *times, flight=self.flight, fleet=self.fleet)


@dataclass(frozen=True, slots=True)
class EmptySeat:
    """A seat that nobody was given.

    Attributes:
        work: The id of its pairing or standby block.
        base: That work's base.
        rank: The rank that it needs.
        category: That rank's crew category.
        reason: Why nobody could take it.
    """

    work: str
    base: str
    rank: str
    category: str
    reason: str


@dataclass(frozen=True, slots=True)
class Shortage:
    """How many more people, with nothing else to do, would fill some of the empty seats.

    Attributes:
        base: Their base.
        rank: Their rank.
        category: Their crew category.
        crews: The number of people.
        seats: The number of seats that they would fill.
        qualifications: The attributes without which they could not, as `q_e190` or `fleet=A320`.
        operator: Whose people they would be, where the run had several operators.
    """

    base: str
    rank: str
    category: str
    crews: int
    seats: int
    qualifications: tuple[str, ...] = ()
    operator: str = ""


@dataclass(frozen=True, slots=True)
class Staffing:
    """How well some rosters staff a plan.

    Attributes:
        seats: The number of seats, filled and empty.
        standings: How each person fared.
        empty_seats: The seats that nobody was given.
        shortages: Who would have to be hired to fill them. After a search that was cut short, only for the seats
            that nobody may take.
        needs: Every seat, so that they can be counted again after an edit.
        stopped: Words that say so if the search was cut short, and else "".
        open_legs: The legs that are on no roster, and those that a plan leaves uncovered, for the crew list.
    """

    seats: int
    standings: tuple[Standing, ...]
    empty_seats: tuple[EmptySeat, ...]
    shortages: tuple[Shortage, ...]
    needs: tuple[Need, ...] = ()
    stopped: str = ""
    open_legs: tuple[OpenLeg, ...] = ()

    def __repr__(self) -> str:
        return f"<Staffing: {len(self.standings)} people, {self.seats - len(self.empty_seats)} of {self.seats} seats>"


def spread_of(standings: Sequence[Standing]) -> tuple[float, float] | None:
    """The minutes by which credit lies furthest under and over a fair share, if any share is known."""
    gaps = [each.credit - each.share for each in standings if each.share is not None]
    return (min(gaps), max(gaps)) if gaps else None


def standby_seats(staffing: Staffing) -> tuple[int, int]:
    """How many seats on blocks of standby or other ground work are filled, and how many there are."""
    blocks = [each for each in staffing.needs if not each.legs]
    ids, seats = {each.work for each in blocks}, sum(each.count for each in blocks)
    return seats - sum(each.work in ids for each in staffing.empty_seats), seats


def flights_crewed(staffing: Staffing) -> dict[str, str]:
    """How many flights are whole, partly crewed and empty, for each category in which some need several people."""
    empty = Counter((each.work, each.category, each.rank) for each in staffing.empty_seats)
    seats, lacking = defaultdict[str, Counter[str]](Counter), Counter[tuple[str, str]]()
    for need in staffing.needs:
        for leg in need.legs:
            seats[need.category][leg] += need.count
            lacking[need.category, leg] += empty[need.work, need.category, need.rank]
    found = {}
    for category, own in ((category, own) for category, own in seats.items() if max(own.values()) > 1):
        whole = sum(not lacking[category, leg] for leg in own)
        nobody = sum(lacking[category, leg] >= count for leg, count in own.items())
        rest = f", {len(own) - whole - nobody:,} partly crewed, {nobody:,} with nobody" * (whole < len(own))
        found[category] = f"{whole:,} of {len(own):,} whole{rest}"
    return found


def without_legs(staffing: Staffing, cancelled: Collection[str]) -> Staffing:
    """Legs of these ids need nobody, and work that has no others has no seats."""
    gone = [each for each in staffing.needs if each.legs and all(id in cancelled for id in each.legs)]
    ids = {each.work for each in gone}
    needs = (each for each in staffing.needs if each.work not in ids)
    empty = tuple(each for each in staffing.empty_seats if each.work not in ids)
    return replace(
        staffing,
        seats=staffing.seats - sum(each.count for each in gone),
        empty_seats=empty,
        shortages=staffing.shortages if empty == staffing.empty_seats else (),
        needs=tuple(replace(each, legs=tuple(id for id in each.legs if id not in cancelled)) for each in needs),
        open_legs=tuple(each for each in staffing.open_legs if each.id not in cancelled),
    )


def digest_of(roster: Roster) -> str:
    """It changes with whatever a person's seats and figures are worked out from, and not with the order in a file."""
    groups = [*((each.id, each.legs) for each in roster.pairings), *((each.id, [each]) for each in roster.legs)]
    entries = [
        f"{id} {leg.id} {leg.origin} {leg.destination} {leg.deadhead} "
        f"{[each and to_minute(each) for each in (leg.report, leg.departure, leg.arrival, leg.release)]}"
        for id, legs in groups
        for leg in legs
    ]
    entries += (f"{each.id} {each.kind} {to_minute(each.start)} {to_minute(each.end)}" for each in roster.activities)
    entries += (f"{name} {text}" for name, text in roster.attributes.items() if name.lower() == "rank")
    return sha256("\n".join([roster.base, *sorted(entries)]).encode(errors="replace")).hexdigest()[:16]
