"""What rostering needs to read a crew office's lists as rosters are read. None of it is promised to users."""

from legality.formats.plans.records import LegReader
from legality.formats.rosters.open_ends import LAST_DAY, with_ends
from legality.formats.rosters.people import contract_of, employment, rank_column, unread_of_people
from legality.formats.rosters.side_lists import STANDBY, WISHES, SideList, require_on_clock
from legality.formats.telling import is_crew_list
from legality.model.airports import Airports
from legality.model.coverage import warn_of_no_seats
from legality.model.granted import warn_of_defaults
from legality.model.kinds import ON_CALL
from legality.model.ranks import plain_rank, rank_among, usual_rank
from legality.model.rosters import flights_in
from legality.model.times import from_minute, parse_duration

__all__ = [
    "LAST_DAY",
    "ON_CALL",
    "STANDBY",
    "WISHES",
    "Airports",
    "LegReader",
    "SideList",
    "contract_of",
    "employment",
    "flights_in",
    "from_minute",
    "is_crew_list",
    "parse_duration",
    "plain_rank",
    "rank_among",
    "rank_column",
    "require_on_clock",
    "unread_of_people",
    "usual_rank",
    "warn_of_defaults",
    "warn_of_no_seats",
    "with_ends",
]
