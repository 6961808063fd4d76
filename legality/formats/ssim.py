"""Schedules in the layout of IATA's Standard Schedules Information Manual, chapter 7."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from legality.errors import InputError
from legality.formats.code_pages import decode_table
from legality.formats.files import FilePath, unicode_encoding
from legality.formats.gathering import Gathering
from legality.formats.instants import Clock, possible_instants, wall_time
from legality.formats.options import Options
from legality.formats.ssim_records import WIDTH, Carrier, Movement, Series, read_carrier, read_series
from legality.formats.stamps import Stamp
from legality.model.legs import Leg

_START = re.compile(
    r"^[ \ufeff]*(1AIRLINE STANDARD SCHEDULE|[2][UL][A-Z0-9 ]{12}\d\d[A-Z]{3}\d\d|3.{13}\d\d[A-Z]{3}\d{4}[A-Z]{3})",
    re.M,
)
_LONGEST = timedelta(days=3660)


def is_ssim(data: bytes) -> bool:
    return bool(_START.search(data[:8192].decode(unicode_encoding(data), "ignore")))


def gather_ssim(path: FilePath, data: bytes, options: Options) -> Gathering:
    text, _ = decode_table(path, data, options.encoding)
    legs = Gathering(str(path))
    carrier: Carrier | None = None
    opening: Series | None = None
    modes, count, closed = set(), 0, False
    for row, record in _records(text):
        try:
            if record[0] == "2":
                carrier, closed = read_carrier(record), False
                modes.add("UTC" if carrier.utc else "local at each airport")
            elif record[0] == "3":
                if carrier is None:
                    raise InputError("no carrier record (type 2) says if times are UTC or local; export the whole file")
                series, count = read_series(record), count + 1
                opening = series if series.sequence == 1 else opening
                _Expansion(series, carrier, options, legs, row).run(series.days_later(opening))
            elif record[0] not in "0145":
                raise InputError("this is not an SSIM record, which begins with a digit from 0 to 5; remove the line")
            closed |= record[0] == "5"
        except InputError as error:
            raise InputError(f"{path} row {row}: {error}") from None
    if not closed:
        legs.doubt("trailer", None, "there is no trailer record (type 5), so the file may have been cut short")
    legs.notes[:0] = [
        ("Format", f"SSIM chapter 7, with {count:,} leg records"),
        ("Ids", "made from flight, date and origin"),
        ("Times", f"{' and '.join(sorted(modes))}, as the carrier record says; of the aircraft, not the passengers"),
    ]
    return legs


def _records(text: str) -> Iterator[tuple[int, str]]:
    """Records may stand on lines of their own, with their blanks trimmed, or run on in blocks."""
    row = 0
    for line in text.split("\n"):
        line = line.strip().rstrip("\x1a")
        width = WIDTH if len(line) > 2 * WIDTH else len(line) or 1
        for start in range(0, len(line) or 1, width):
            row += 1
            if record := line[start : start + width]:
                yield row, record.ljust(WIDTH)


@dataclass(frozen=True, slots=True)
class _Expansion:
    """One leg record, as dated legs."""

    series: Series
    carrier: Carrier
    options: Options
    legs: Gathering
    row: int

    def run(self, later: int) -> None:
        series = self.series
        every = [day + timedelta(days=later) for day in self._days()]
        days = [day for day in every if self.options.wants(day)]
        self.legs.outside += len(every) - len(days)
        zoned = [self._follows_zone(end, every) for end in (series.departure, series.arrival)]
        for day in days:
            departure = self._instant(series.departure, day, zoned[0])
            arrivals = (self._instant(series.arrival, day + timedelta(days=n), zoned[1]) for n in series.arrival_days())
            if (arrival := next((each for each in arrivals if each > departure), None)) is None:
                raise InputError(
                    f"on {day} it arrives before it departs; check its date variation, in bytes 193 and 194"
                )
            origin, destination = series.departure.airport, series.arrival.airport
            id, kind = self.legs.new_id(series.flight, day, origin), {"service_type": series.service}
            leg = Leg(
                id, origin, destination, departure, arrival, flight=series.flight, fleet=series.fleet, attributes=kind
            )
            self.legs.add(self.row, leg, own_id=False)

    def _days(self) -> list[date]:
        series, options = self.series, self.options
        if series.first is None and series.weeks > 1:
            raise InputError("a fortnightly period needs a first day to count from; give one in place of 00XXX00")
        first = series.first or self._edge(options.first, self.carrier.first, "start", "--from")
        last = series.last or self._edge(options.last, self.carrier.last, "end", "--to")
        if last - first > _LONGEST and (last := min(last, options.last or last)) - first > _LONGEST:
            raise InputError(f"the period from {first} to {last} is over ten years long; cut it with --from and --to")
        days = (first + timedelta(days=n) for n in range((last - first).days + 1) if n // 7 % series.weeks == 0)
        if series.weeks > 1 and min(series.weekdays) < first.isoweekday():
            words = f"its weeks are counted from the period's first day, {first}, and not from Monday"
            self.legs.doubt("fortnight", self.row, f"this flight does not operate every week; {words}")
        flown = [day for day in days if day.isoweekday() in series.weekdays]
        if not flown and series.first and series.last:
            self.legs.doubt("idle", self.row, "none of its weekdays falls in its period, so it gives no leg")
        return flown

    def _edge(self, asked: date | None, valid: date | None, name: str, flag: str) -> date:
        if asked:
            return asked
        if valid is None:
            raise InputError(f"the period has no {name} (00XXX00); cut it with {flag}, as in {flag} 2027-01-31")
        words = f"the period has no {name}, so it takes the carrier record's, {valid}; set another with {flag}"
        self.legs.doubt(name, self.row, words)
        return valid

    def _follows_zone(self, end: Movement, days: list[date]) -> bool:
        """A record has one offset for its whole period. The airport's zone is used unless it never agrees with that."""
        zone = self.options.airports.zone(end.airport)
        if self.carrier.utc or not days or (zone is None and end.offset is not None):
            return False
        if zone is None:
            raise InputError(f"{end.airport} has no UTC variation and no known time zone; supply one with --airports")
        if end.offset is None or end.airport in self.options.airports.own:
            return True
        agrees = {zone.utcoffset(wall_time(day, end.minute)) == timedelta(minutes=end.offset) for day in days}
        if agrees != {True}:
            used = (
                f"holds on only some dates, so {zone} is used" if True in agrees else f"is used, though {zone} differs"
            )
            self.legs.doubt(f"zone {True in agrees}", self.row, f"the UTC variation of {end.airport} {used}")
        return True in agrees

    def _instant(self, end: Movement, day: date, zoned: bool) -> datetime:
        wall = wall_time(day, end.minute)
        stated = (wall - timedelta(minutes=0 if self.carrier.utc else end.offset or 0)).replace(tzinfo=UTC)
        if not zoned or (zone := self.options.airports.zone(end.airport)) is None:
            return stated
        if end.offset is not None and stated in possible_instants(wall, zone):
            return stated
        clock = Clock(self.options.airports, "local", self.options.clock_change, ", or pass --clock-change")
        return clock.instant(day, Stamp(day, end.minute), end.airport)
