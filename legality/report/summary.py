"""The totals that stand above the chart, and in a workbook."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from legality.formats.tables.csv_output import Cell
from legality.model.airports import airports_of, same_airport
from legality.model.description import Description
from legality.model.legs import Pairing
from legality.model.plan_limits import LimitStanding
from legality.model.rosters import Roster
from legality.model.staffing import Staffing, flights_crewed, spread_of, standby_seats
from legality.model.times import format_duration, hotel_nights
from legality.questions.operators import of_other_operators
from legality.report.hours import Hours, signed_hours
from legality.report.lines import Line, kind_of
from legality.report.outcome import Missed, Outcome, net_gap
from legality.report.tables import Table

_ADDING_UP = "legs", "deadheads", "block_hours", "crew_days", "duties", "tail_changes", "hotel_nights", "cost"


@dataclass(frozen=True, slots=True)
class Summary:
    """`rules` is None if nothing judged the lines. `edits` says what has changed since the rosters were made.

    `earlier` is of the part of the rosters that was carried in, which the totals leave out.
    """

    title: str
    lines: Sequence[Line]
    rules: Description | None
    outcome: Outcome | None
    staffing: Staffing | None = None
    limits: Sequence[LimitStanding] = ()
    edits: Sequence[str] = ()
    overrides: Mapping[str, str] = field(default_factory=dict)
    earlier: "Summary | None" = None

    @property
    def noun(self) -> str:
        return "roster" if any(isinstance(line.subject, Roster) for line in self.lines) else "pairing"

    @property
    def illegal(self) -> int:
        return sum(not line.verdict.legal for line in self.lines if line.verdict is not None)

    @property
    def missed(self) -> Sequence[Missed]:
        return self.outcome.uncovered if self.outcome else ()

    def verdict(self) -> str:
        if self.rules is None:
            return "Not checked"
        count = f"{len(self.lines):,} {self.noun}{'' if len(self.lines) == 1 else 's'}"
        layers = ", ".join(filter(None, (self.rules.operator, f"{self.rules.category} crew")))
        rosters = [line.subject for line in self.lines if isinstance(line.subject, Roster)]
        if any(each.category not in ("", self.rules.category) for each in rosters):
            layers = "each in its own category"
        if of_other_operators(rosters, self.rules.operator):
            layers = "each under its own operator and category"
        found = f"{self.illegal:,} of {count} ILLEGAL" if self.illegal else f"{count} legal"
        if broken := ", ".join(dict.fromkeys(each.name for each in self.limits if each.broken)):
            found = f"The plan does NOT MEET {broken}; {found}"
        eased = "; ".join(dict.fromkeys(each.reason for each in self.rules.derogations))
        if overrides := ", ".join(f"{name}={value}" for name, value in self.overrides.items()):
            overrides = f", overridden with {overrides}"
        return f"{found} under {self.rules.name} ({layers}){overrides}" + (f", by derogation: {eased}" if eased else "")

    def notices(self) -> list[str]:
        return [*self._about_rules(), *self.edits]

    def _about_rules(self) -> list[str]:
        if self.rules is None:
            return ["No rules were at hand, so nothing is checked and rests are not told from sits; add --rules"]
        if self.outcome and self.outcome.revision not in ("", self.rules.revision):
            return [
                f"The plan was solved under other rules than this revision of {self.rules.name}, which gave the "
                "verdicts, margins and pay here; repeat the solve's --rules, --set, --plugin and --airports"
            ]
        return []

    def totals(self) -> Iterator[tuple[str, str]]:
        """The figures with their labels, as the page shows them."""
        figures = self.figures()
        yield f"{self.noun.title()}s", f"{len(self.lines):,}"
        if staffing := self.staffing:
            yield "Seats filled", f"{staffing.seats - len(staffing.empty_seats):,} of {staffing.seats:,}"
            for category, words in (crewed := flights_crewed(staffing)).items():
                yield "Flights" + f", {category} crew" * (len(crewed) > 1), words
            if wishes := [wish.met for each in staffing.standings for wish in each.wishes]:
                yield "Wishes met", f"{sum(wishes):,} of {len(wishes):,}"
            if spread := spread_of(staffing.standings):
                yield "Credit against a fair share", " to ".join(map(signed_hours, spread))
            if (blocks := standby_seats(staffing))[1]:
                yield "Standby seats filled", "{:,} of {:,}".format(*blocks)
            if (standby := sum(each.standby for each in staffing.standings)) and not self.edits:
                usable = sum(each.usable_standby for each in staffing.standings)
                yield "Standby that could be called", f"{usable:,} of {standby:,}"
        if seats := sum((Counter(line.seats) for line in self.lines), Counter[str]()):
            yield "Seats", ", ".join(f"{count:,} {rank}" for rank, count in seats.items())
        if self.earlier:
            yield "Carried in, not counted", f"{self.earlier.figures()['legs']:,} legs"
        yield "Legs flown", f"{figures['legs']:,}"
        if self.outcome:
            yield "Uncovered", f"{len(self.missed):,}"
            if edges := sum(bool(getattr(each, "edge", "")) for each in self.missed):
                yield "Of them, at the period's edges", f"{edges:,}"
        yield "Deadheads", f"{figures['deadheads']:,}"
        yield "Block hours", format_duration(round(60 * figures["block_hours"]))
        if self.rules:
            yield "Duties", f"{figures['duties']:,}"
            yield "Tail changes", f"{figures['tail_changes']:,}"
            yield "Hotel nights", f"{figures['hotel_nights']:,}"
        if any(line.cost for line in self.lines):
            yield "Cost", f"{sum(line.cost or 0 for line in self.lines) - self._earlier('cost'):,.2f}"
        # Another program's outcome need not have it.
        if stopped := getattr(self.outcome or self.staffing, "stopped", ""):
            yield "Stopped", stopped
        if self.outcome and (objective := self.outcome.objective) is not None:
            yield "Objective", f"{objective:,.2f}"
            if (bound := self.outcome.bound) is not None and any(line.cost != 0 for line in self.lines):
                kind = "proven" if self.outcome.bound_proven else "estimated"
                if uncovered := self.outcome.penalties.get("uncovered", 0.0):
                    yield "Gap, uncovered legs aside", f"{net_gap(objective, bound, uncovered):.2%}"
                yield f"Gap, {kind}", f"{net_gap(objective, bound, 0.0):.2%}"

    def tables(self) -> list[Table]:
        """Those that have rows."""
        every = [self._violations(), self._limits(), *self._staffing(), self._costs(), self._hotels()]
        every += self._crews(), self._uncovered()
        return [table for table in every if table.rows]

    def _staffing(self) -> Iterator[Table]:
        if not (staffing := self.staffing):
            return
        people: list[Sequence[Cell]] = [
            (
                *(each.crew, each.rank, Hours(round(each.credit) / 60), each.free_days, each.nights),
                *(sum(wish.met for wish in each.wishes), len(each.wishes), float(each.points)),
            )
            for each in staffing.standings
        ]
        headings = "crew", "rank", "credit hours", "free days", "nights away", "wishes met", "wishes", "points"
        yield Table("People", headings, people)
        empty: list[Sequence[Cell]] = [(it.work, it.base, it.rank, it.reason) for it in staffing.empty_seats]
        yield Table("Empty seats", ("work", "base", "rank", "reason"), empty)
        short: list[Sequence[Cell]] = [
            (
                *(f"{it.base} ({it.operator})" if it.operator else it.base, it.rank or it.category, it.crews, it.seats),
                ", ".join(it.qualifications),
            )
            for it in staffing.shortages
        ]
        yield Table("Shortages", ("base", "rank", "more people", "seats that they would fill", "qualifications"), short)

    def _limits(self) -> Table:
        return Table("Limits on the plan", ("limit",), [(str(each),) for each in self.limits])

    def _violations(self) -> Table:
        rows = [
            (line.subject.id, kind, violation.message, violation.rule, violation.source)
            for line in self.lines
            if line.verdict is not None
            for kind, found in (("illegal", line.verdict.violations), ("warning", line.verdict.warnings))
            for violation in found
        ]
        return Table("Violations", (self.noun, "kind", "message", "rule", "source"), sorted(rows, key=lambda r: r[1]))

    def figures(self) -> dict[str, float]:
        """The totals as numbers. Those that need an engine, a solve or a staffing are left out without it."""
        kinds = Counter(kind_of(leg) for line in self.lines for leg in line.legs)
        found: dict[str, float] = {f"{self.noun}s": len(self.lines), "legs": kinds["flight"]}
        if teams := [line for line in self.lines if line.seats]:
            flights = [leg.id for line in teams for leg in line.legs if not leg.deadhead]
            found["legs"] -= len(flights) - len({*flights})
            found["seats"] = sum(sum(line.seats.values()) for line in teams)
        if self.outcome:
            found["uncovered"] = len(self.missed)
        found |= {"deadheads": kinds["deadhead"], "block_hours": sum(line.block for line in self.lines) / 60}
        found["crew_days"] = sum(len(_days(line)) for line in self.lines)
        if self.rules:
            found["duties"] = sum(len(line.rests) + 1 for line in self.lines if line.legs)
            found["tail_changes"] = sum(len(line.tail_changes) for line in self.lines)
            found |= {"hotel_nights": sum(nights for _, nights in self._layovers()), "illegal": self.illegal}
        if all(line.cost is not None for line in self.lines):
            found["cost"] = float(sum(line.cost or 0 for line in self.lines))
        if staffing := self.staffing:
            found |= {"seats": staffing.seats, "empty_seats": len(staffing.empty_seats)}
            found["wishes_met"] = sum(wish.met for each in staffing.standings for wish in each.wishes)
            found["points"] = float(sum(each.points for each in staffing.standings))
        if self.outcome and self.outcome.objective is not None:
            found["objective"] = float(self.outcome.objective)
        earlier = self.earlier.figures() if self.earlier else {}
        return found | {name: found[name] - earlier[name] for name in _ADDING_UP if name in found and name in earlier}

    def _earlier(self, name: str) -> float:
        return self.earlier.figures().get(name, 0.0) if self.earlier else 0.0

    def costs(self) -> dict[str, float]:
        amounts: dict[str, float] = {}
        for line in self.lines:
            for name, amount, paid in (
                line.pay(self.rules) if line.verdict is not None else [("pairings", line.cost or 0, True)]
            ):
                amounts[name] = amounts.get(name, 0.0) + amount * paid
        for name, amount in self.earlier.costs().items() if self.earlier else ():
            amounts[name] = round(amounts.get(name, 0.0) - amount, 6)
        for name, amount in self.outcome.penalties.items() if self.outcome else ():
            amounts[f"penalty: {name}"] = amount
        return {name: float(amount) for name, amount in amounts.items() if amount}

    def _costs(self) -> Table:
        amounts = self.costs()
        total = sum(amounts.values())
        rows = [(name, round(amount, 2), f"{amount / (total or 1):.1%}") for name, amount in amounts.items()]
        note = "Of pay accounts that compete, each pairing counts under its greatest."
        return Table("Cost breakdown", ("account", "amount", "share"), rows, note)

    def _layovers(self) -> Iterator[tuple[str, int]]:
        for line in self.lines:
            for position, rest in line.rests.items():
                if not same_airport(airport := line.legs[position].destination, line.subject.base):
                    yield airports_of(airport)[0], hotel_nights(rest.end - rest.start)

    def _hotels(self) -> Table:
        stays, nights = Counter[str](), Counter[str]()
        for airport, count in self._layovers():
            stays[airport] += 1
            nights[airport] += count
        for airport, count in self.earlier._layovers() if self.earlier else ():
            stays[airport] -= 1
            nights[airport] -= count
        rows = [(airport, stays[airport], count) for airport, count in nights.most_common() if count > 0]
        note = "One for each 24 hours, or part, of a rest away from base."
        return Table("Hotel nights", ("airport", "layovers", "nights"), rows, note)

    def _uncovered(self) -> Table:
        rows: list[Sequence[Cell]] = [
            (
                each.id,
                *((f"{leg.origin}-{leg.destination}", leg.departure) if (leg := each.leg) else ("", "")),
                each.reason,
            )
            for each in self.missed
        ]
        return Table("Uncovered legs", ("leg", "route", "departure", "reason"), rows)

    def _crew_days(self) -> Counter[tuple[str, date]]:
        return Counter((line.subject.base, day) for line in self.lines for day in _days(line))

    def _crews(self) -> Table:
        crews = self._crew_days() - (self.earlier._crew_days() if self.earlier else Counter())
        days, bases = sorted({day for _, day in crews}), sorted({base for base, _ in crews})
        rows: list[Sequence[Cell]] = [(base, *(crews[base, day] for day in days)) for base in bases]
        if len(bases) > 1:
            rows.append(("all", *(sum(crews[base, day] for base in bases) for day in days)))
        note = "A crew counts on each UTC date from its pairing's first departure to its last."
        return Table("Crews per base and day", ("base", *days), rows, note)


def _days(line: Line) -> set[date]:
    pairings = [line.subject] if isinstance(line.subject, Pairing) else line.subject.pairings
    days = {leg.departure.date() for leg in line.legs}
    for pairing in pairings:
        first, last = (edge(leg.departure for leg in pairing.legs).date() for edge in (min, max))
        days.update(first + timedelta(days=day) for day in range((last - first).days))
    return days
