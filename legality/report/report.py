"""`Report`: judges pairings or rosters once, and writes them in any form."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from legality.arguments import forgiving
from legality.errors import Code, InputError
from legality.formats.tables.csv_output import write_rows
from legality.formats.text.files import FilePath, write_text
from legality.keywords import for_caller
from legality.model.airports import Airports
from legality.model.legs import Pairing
from legality.model.own_period import carried_in
from legality.model.rosters import Roster
from legality.model.staffing import Staffing
from legality.questions.aboard import Flight, FlightCrews
from legality.questions.declarations import Declarations
from legality.questions.operators import by_operator
from legality.questions.plan_limits import check_limits
from legality.questions.together import check_together
from legality.report import listings
from legality.report.crew_list import crew_data, crew_table
from legality.report.lines import Line
from legality.report.outcome import Outcome
from legality.report.recount import recounted
from legality.report.summary import Summary
from legality.stream import Judge

_FORMS = (".html", ".htm", ".xlsx", ".csv")


class Report:
    """Pairings or rosters with their verdicts and totals, to write as a page, a table or calendars.

    Args:
        subjects: The pairings or the rosters.
        engine: An `Engine` or a `Client` to judge them. Without one, the report says that they are not checked.
        title: The page's heading.
        outcome: The `solver.Plan` that the pairings came from, for its objective, bound and uncovered legs.
        airports: Time zones of bases that Dutyline does not know.
        staffing: That of the `solver.Rostering` that the rosters came from. If they have been edited since, its
            seats and figures are worked out again.

    Attributes:
        verdicts: One for each subject, explained. Empty without an engine.
        notices: What a reader must know before trusting the figures.
    """

    @forgiving
    def __init__(
        self,
        subjects: Iterable[Pairing | Roster],
        engine: Judge | None = None,
        *,
        title: str = "Crew plan",
        outcome: Outcome | None = None,
        airports: Mapping[str, str] | None = None,
        staffing: Staffing | None = None,
    ) -> None:
        subjects, engine = list(subjects), engine and by_operator(engine)
        self.verdicts = engine.check(subjects, explain=True) if engine else []
        self._airports, self._engine = Airports(airports), engine
        given = [each for each in subjects if isinstance(each, Roster)]
        staffing, edits = recounted(staffing, given, engine, self._airports) if staffing else (None, [])
        if engine:
            declared = Declarations(engine)
            subjects = [declared.resolved(each) if isinstance(each, Roster) else each for each in subjects]
        self._rosters = [each for each in subjects if isinstance(each, Roster)]
        if engine and len(self._rosters) == len(subjects):
            self.verdicts = check_together(engine, self._rosters, self.verdicts)
        lines = [Line.of(each, self.verdicts[row] if engine else None) for row, each in enumerate(subjects)]
        pairings = [each for each in subjects if isinstance(each, Pairing)]
        limits = check_limits(engine, pairings, bases=getattr(outcome, "bases", ())) if engine and pairings else []
        named = {each.name for each in limits}
        # A solve may have had limits beside the ruleset's.
        limits += (it for it in getattr(outcome, "plan_limits", ()) if it.name not in named)
        rules, overrides = (engine.describe(), engine.choice.overrides) if engine else (None, {})
        before = carried_in(staffing, self._rosters) if staffing else []
        judged = engine.check(before, explain=True) if engine and before else [None] * len(before)
        earlier = Summary(title, [*map(Line.of, before, judged)], rules, None) if before else None
        self._flights: list[Flight] = []
        if len(self._rosters) == len(subjects):
            try:
                self._flights = FlightCrews(engine, self._rosters, staffing, uncovered=True).flights()
            except InputError as error:
                edits.append(f"The crew list has no empty seats, since they cannot be counted: {error}")
                self._flights = FlightCrews(None, self._rosters, None).flights()
        self._summary = Summary(title, lines, rules, outcome, staffing, limits, edits, overrides, earlier)
        self.notices = [*map(for_caller, self._summary.notices())]

    @property
    def figures(self) -> dict[str, float]:
        """The totals by name, as far as they are known."""
        return self._summary.figures()

    @property
    def costs(self) -> dict[str, float]:
        """What is paid under each account, and each penalty."""
        return self._summary.costs()

    @property
    def crew_list(self) -> list[dict[str, Any]]:
        """A row for each seat of each flight, as in the workbook's sheet `Crew list`. Pairings have none."""
        table = crew_table(self._flights, self._rosters)
        return [dict(zip(map(str, table.headings), row, strict=True)) for row in table.rows]

    @forgiving
    def write(self, path: FilePath) -> None:
        """Write the report, atomically.

        Args:
            path: A page, a workbook or a CSV file, as the name ends in .html, .xlsx or .csv.
        """
        match form := Path(path).suffix.lower():
            case ".csv":
                legs = listings.legs(self._summary)
                write_rows(path, [legs.headings, *legs.rows])
            case ".xlsx":
                from legality.report.workbook import write_workbook

                write_workbook(path, self._summary, crew_table(self._flights, self._rosters))
            case _ if form in _FORMS:
                from legality.report.page import page

                write_text(path, page(self._summary, self._airports, crew_data(self._flights, self._rosters)))
            case _:
                raise Code.WRONG_KIND_OF_FILE.error(
                    "a report is a page or a table", "end its name in .html, .xlsx or .csv", path
                )

    @forgiving
    def write_calendars(self, folder: FilePath) -> list[Path]:
        """Write an iCalendar file for each roster, named after its id, and return their paths.

        Each carries on from the one that it replaces. The engine is asked for reports and releases, so a `Client` must
        still be open.

        Args:
            folder: Where to write them. It is made if need be.
        """
        from legality.report.calendars import write_calendars

        if not self._rosters:
            raise Code.WRONG_KIND_OF_FILE.error(
                "a calendar is a person's, and there are only pairings", "give rosters from solver roster"
            )
        return write_calendars(folder, self._rosters, self._airports, self._engine)
