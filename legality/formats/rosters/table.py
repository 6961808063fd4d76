"""Rosters as a table with a row for each activity: our own layout, or a crew system's export."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from difflib import get_close_matches
from itertools import pairwise

from legality.errors import Code, Diagnostic, InputError, suggest
from legality.formats.plans.keys import FIELDS_OF_ROWS, FLOWN, IN_UTC, TIMED, roster_names, shows_time
from legality.formats.plans.records import LegReader, TableOptions, as_code, require_schema
from legality.formats.rosters.aims import aims_columns, by_legs, doubt_unmarked
from legality.formats.rosters.crew_ids import doubt_twins, one_spelling
from legality.formats.rosters.crew_lists import (
    drop_weekdays,
    has_flights,
    is_list,
    list_names,
    name_people,
    settle_columns,
)
from legality.formats.rosters.exports import carry_dates, doubt_long_waits, follow_crew, settle_kind, with_calls
from legality.formats.rosters.figures import Difference, differences, too_fast
from legality.formats.rosters.layouts import AIMS, OWN, DutyRows, layout_of
from legality.formats.rosters.marks import Marks
from legality.formats.rosters.one_roster import PREFIX, SPECIAL_KINDS, crew_facts, roster_of
from legality.formats.rosters.own_export import is_own_export, rosters_in_export
from legality.formats.rosters.parts import SCHEMA, PartReader, at_place, kind_of
from legality.formats.rosters.people import JOINS, LEAVES
from legality.formats.rosters.rows import Row
from legality.formats.rosters.time_columns import RosterTimes
from legality.formats.tables.dating import CLOCKS, complete_dates, order_of, times_of
from legality.formats.tables.headings import clock_of, clockless_key, heading_key
from legality.formats.tables.sheet import Sheet, column_name, named_rows
from legality.formats.text.doubts import Doubts
from legality.formats.text.files import FilePath
from legality.formats.text.time_zones import Clock, Times
from legality.formats.text.titles import Title
from legality.model.history import MEASURES
from legality.model.ranks import category_of, usual_rank
from legality.model.rosters import Roster, operator_in

# Doubts of these kinds could change a verdict, as could all that is unread.
_WEIGHTY = ("after midnight", "midnight")
# Differences that another clock may explain. A flight that is too fast on every clock is taken as it stands.
_OF_CLOCK = ("block", "speed")


def lacking_for_rosters(headings: Sequence[str], options: TableOptions, as_list: bool = False) -> list[str]:
    """One person's export needs neither a column for the person nor one for the kind, if it has dates and times."""
    if is_own_export(headings) or (as_list and is_list(list_names(headings, options.columns))):
        return []
    names = roster_names(headings, options.columns)
    timed = not {"departure", "start", *(each for each, _ in FLOWN)}.isdisjoint(names)
    coded = not {"kind", "code", "origin"}.isdisjoint(names)
    if aims_columns(headings) or (coded and (timed or "date" in names) and (not as_list or "date" in names)):
        return []
    wanted = ("crew",) if as_list and ("kind" in names or not has_flights(names)) else ("crew", "kind")
    return [name for name in wanted if name not in names]


def rosters_in_sheet(
    path: FilePath, sheet: Sheet, duties: DutyRows, legs: LegReader, *, as_list: bool = False
) -> list[Roster]:
    if is_own_export(sheet.headings):
        return rosters_in_export(sheet, legs)
    table = _Table(path, sheet, legs, as_list)
    try:
        with legs.doubts.collecting() as of_all:
            times = times_of(table.sheet, table.timed, table.title, legs.times, legs.doubts)
            for number in duties.doubtful:
                problem = "this has a date and a time, but stands in a further table and is not read"
                legs.doubts.add("further", sheet.at(number), problem, "if it is work, move it up", Code.UNREAD)
        found = table.read(times, legs.doubts)
        cure = table.better_clock(times) if any(own for _, own in found) else ""
        rosters = [
            _with_unread(roster, own, cure, legs.doubts, *of_all.values(), *sheet.unheaded) for roster, own in found
        ]
        legs.notes.extend(table.notes(times, duties))
        return rosters
    finally:
        legs.doubts.warn()


def _with_unread(roster: Roster, found: Sequence[Difference], cure: str, doubts: Doubts, *more: Diagnostic) -> Roster:
    with doubts.collecting() as own:
        for place, measure, words in found:
            if measure == "speed" and not cure:
                continue
            advice = cure if cure and measure in _OF_CLOCK else "check the figure, the times and their clock"
            doubts.add(f"stated {measure}", place, words, advice, Code.UNREAD)
    unread = [*roster.unread, *map(_in_words, (*more, *own.values()))]
    return replace(roster, unread=unread) if unread else roster


def _in_words(found: Diagnostic) -> str:
    """Without the file's name, so that a verdict is the same wherever the file lies."""
    _, is_row, row = str(found.place).rpartition(" row ")
    return f"{f'row {row}, where ' if is_row else 'the file, as '}{found.problem}" + f" ({found.cure})" * bool(
        found.cure
    )


class _Table:
    def __init__(self, path: FilePath, sheet: Sheet, legs: LegReader, as_list: bool) -> None:
        self._path, self._as_list, chosen = path, as_list, legs.table.columns
        for field, heading in chosen.items():
            if heading and heading.lower() not in (each.lower() for each in sheet.headings):
                problem = f"there is no column '{heading}' for --column {field}"
                raise Code.UNKNOWN_NAME.error(problem, suggest(heading, sheet.headings), sheet.at(sheet.header_row))
        self._is_list = as_list and is_list(names := list_names(sheet.headings, chosen))
        self._layout = OWN if self._is_list else layout_of(sheet.headings, chosen)
        order = legs.order or ("day-first" if self._layout is AIMS else None)
        self.title = Title([*sheet.title, sheet.form.partition(", sheet ")[2] * as_list], sheet.place, order)
        self.sheet = sheet = by_legs(sheet) if self._layout is AIMS else sheet
        self._names = names = names if self._is_list else roster_names(sheet.headings, chosen)
        if self._is_list:
            settle_columns(sheet, names, legs)
        free = [at for at, name in enumerate(names) if self._is_list and name not in (*FIELDS_OF_ROWS, "")]
        self._marks = marks = Marks(sheet, free, self.title, order)
        drop_weekdays(sheet, names, [*marks.days])
        for column in marks.columns:
            names[column] = ""
        for column, (name, heading) in enumerate(zip(names, sheet.headings, strict=True)):
            values = sheet.values(column) if name in ("report", "release") else None
            # CI may be a cost index, and ON DUTY a yes or a no.
            if values is not None and self._layout is OWN and not any(map(shows_time, values)):
                names[column] = column_name(heading)
            if clockless_key(heading) in self._layout.remarks.split() and name not in chosen:
                names[column] = ""
        if not sheet.rows:
            raise Code.EMPTY_INPUT.error("there are no rows under the header", "add one for each activity", path)
        if self._layout is OWN:
            _refuse_slips(path, names)
            for column, name in enumerate(names):
                if name in ("date", "arrival_date", "start", "end"):
                    complete_dates(sheet, column, self.title, bare="date" in name)
        self.timed = [column for column, name in enumerate(names) if name in TIMED]
        dated = [at for at, name in enumerate(names) if name in (*TIMED, "arrival_date")]
        dated += [at for at, own in enumerate(sheet.headings) if as_list and heading_key(own) in (*JOINS, *LEAVES)]
        order = marks.order or order_of(sheet, [*dated, *marks.dated], self.title)[0]
        self._legs = replace(legs, order=order)
        self._codes: dict[str, None] = {}

    def read(self, times: Times, doubts: Doubts) -> list[tuple[Roster, list[Difference]]]:
        """Each roster, and where the hours that its rows state differ from ours."""
        legs, sheet = replace(self._legs, times=times, doubts=doubts), self.sheet
        required = [
            name for name in ("crew", "kind")[: 2 - self._as_list] if name in self._names and self._layout is OWN
        ]
        rows = [Row(place, cells, legs) for place, cells in named_rows(sheet, self._names, required)]
        if self._layout is not OWN:
            carry_dates(rows, self.title, legs)
        elif self._as_list:
            name_people(rows, sheet, self._names)
        self._name_person(rows, doubts)
        crews: dict[str, list[Row]] = defaultdict(list)
        spelling = one_spelling((row.cells["crew"] for row in rows), "crew member", sheet.place, doubts)
        for row in rows:
            require_schema(row.place, row.cells.get("schema") or SCHEMA, SCHEMA)
            row.cells["crew"] = spelling[row.cells["crew"]]
            crews[row.cells["crew"]].append(row)
        doubt_twins(crews, sheet.place, doubts)
        clocks = RosterTimes(sheet, self._names, legs, exported=self._layout is not OWN)
        return [self._roster(own, clocks) for own in crews.values()]

    def _name_person(self, rows: Sequence[Row], doubts: Doubts) -> None:
        options, person = self._legs.table, self.title.person
        if "crew" in self._names:
            if options.crew:
                doubts.add("--crew", self.sheet.place, "nothing reads --crew, since the table names its people")
            for above, row in pairwise(rows):
                row.cells["crew"] = row.cells["crew"] or above.cells["crew"]
        elif options.crew or person.id:
            rank = {PREFIX + "rank": usual_rank(person.rank), "category": category_of(person.rank)}
            rows[0].cells.update({name: text for name, text in rank.items() if text and not rows[0].cells.get(name)})
            for row in rows:
                row.cells["crew"] = options.crew or person.id
        if not rows[0].cells.get("crew"):
            lacks_base = "base" not in self._names and not options.base
            cure = "pass --crew ID" + " and --base AIRPORT" * lacks_base + ", or add a column 'crew'"
            raise Code.MISSING_VALUE.error("nothing says whose roster this is", cure, self.sheet.place)

    def _roster(self, rows: Sequence[Row], clocks: RosterTimes) -> tuple[Roster, list[Difference]]:
        facts, legs, exported = crew_facts(rows), clocks.legs, self._layout is not OWN
        given = as_code(legs.table.base)
        if not (base := facts.setdefault("base", given or self.title.person.base)):
            cure = "give it in a column 'base', or pass --base AIRPORT"
            raise Code.MISSING_VALUE.error(f"crew {facts['crew']} has no base", cure, rows[0].place)
        if given and given != base:
            legs.doubts.add("--base", rows[0].place, f"the base is {base}, as this row says, and not that of --base")
        reader = PartReader(legs, base, facts.get("category", ""), operator_in(facts))
        declared = legs.kinds(reader.category, reader.operator) if legs.kinds else None
        marked = self._marks.activities([row.place for row in rows], reader, declared)
        rows = [row for row in rows if exported or row.cells["kind"]]
        with legs.doubts.collecting(_WEIGHTY) as unread:
            for row in (row for row in rows if kind_of(row.cells) not in SPECIAL_KINDS):
                with at_place(row.place):
                    self._codes[settle_kind(row, legs, declared, exported=exported)] = None
            if exported:
                follow_crew(rows, base)
            if self._layout is AIMS:
                doubt_unmarked(rows)
            clocks.settle(rows, base)
            if exported:
                doubt_long_waits(rows)
            roster, stated = roster_of(
                self._path, [*with_calls(rows)] if exported else rows, facts, legs.doubts, marked
            )
        roster = replace(roster, unread=[*map(_in_words, unread.values())]) if unread else roster
        found = list(differences(stated)) if any(each.figures for each in stated) else []
        if exported and not any("block" in each.figures for each in stated):
            found += too_fast(stated, legs.airports)
        return self._in_period(roster), found

    def _in_period(self, roster: Roster) -> Roster:
        """The title's period, unless the rows give one or a history, or lie outside it."""
        if not self.title.period or roster.start or roster.history.totals or (self._as_list and self._layout is OWN):
            return roster
        (first, last), clock = self.title.period, Clock(self._legs.airports, "local")
        start, end = clock.midnight(first, roster.base), clock.midnight(last + timedelta(1), roster.base)
        begins, ends = roster.timeline.start, roster.timeline.end
        return replace(roster, start=start, end=end) if begins and ends and begins < end and start < ends else roster

    def better_clock(self, times: Times) -> str:
        """The cure, if the block times would all be as stated, or else possible, on another clock."""
        fitting = []
        for other in ("local", "utc", "base"):
            with suppress(InputError):
                if other != times and not any(
                    it.measure in _OF_CLOCK for _, own in self.read(other, Doubts()) for it in own
                ):
                    fitting.append(other)
        if "local" in fitting:
            return "the clock looks wrong, as the blocks fit local times; correct the title or --times"
        cure = "pass --times utc or --times base, or name the zone in a column time_zone"
        return f"the clock looks wrong, as the blocks fit times that are all on one clock; {cure}" if fitting else ""

    def notes(self, times: Times, duties: DutyRows) -> Iterator[tuple[str, str]]:
        sheet, title = self.sheet, self.title
        pairs = [(name, heading) for name, heading in zip(self._names, sheet.headings, strict=True) if heading]
        pairs = [pair for pair in pairs if pair[1] not in {sheet.headings[at] for at in self._marks.columns}]
        yield "Format", f"{sheet.form}, with the header on row {sheet.header_row}"
        is_office = self._is_list and not has_flights(self._names)
        yield "Layout", "a crew office's list" if is_office else self._layout.name
        yield from self._marks.notes()
        if title.days:
            yield (
                "Title",
                f"{title.days[0]} to {title.days[1]}" + f", of crew {title.person.id}" * bool(title.person.id),
            )
        said = {clock_of(heading) for name, heading in pairs if name in TIMED} - {None}
        why = "as the title says" if times != self._legs.times else "unless a cell says otherwise"
        named = " and ".join(sorted(CLOCKS[clock] for clock in said if clock))
        yield "Times", f"{named}, as the headings say" if said else f"{CLOCKS[times]}, {why}"
        if self._legs.order:
            yield "Dates", self._legs.order.replace("-", " ")
        fields = (*FIELDS_OF_ROWS, "arrival_date", "schema", "notices")
        read = [(name, own) for name, own in pairs if name in fields or name.startswith(IN_UTC)]
        words = (name if name == own else f"'{own}' as {name.replace(IN_UTC, 'the UTC of ')}" for name, own in read)
        yield "Columns", ", ".join(words)
        for label, found in (
            ("Attributes", [own for name, own in pairs if name and (name, own) not in read]),
            ("Codes", [*filter(None, self._codes | self._marks.codes)]),
            ("Left unread", [f"the column '{own}'" for name, own in pairs if not name]),
            (
                "Not duties",
                [f"row {number}" for number in duties.left_out[:20]] + ["and more"] * bool(duties.left_out[20:]),
            ),
        ):
            if found:
                yield label, ", ".join(found)


def _refuse_slips(path: FilePath, columns: Collection[str]) -> None:
    """A misspelt heading would become an attribute, and its hours or its category would be lost without a word."""
    missing = [name for name in ("category", "pairing", *MEASURES) if name not in columns]
    for column in columns:
        if close := get_close_matches(column, missing, n=1, cutoff=0.85):
            raise Code.UNKNOWN_NAME.error(
                f"the column '{column}' looks like a slip for '{close[0]}'", "rename it", path
            )
