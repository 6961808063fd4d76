"""What a crew member was told of a duty, and when."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from legality.arguments import conform
from legality.errors import Code
from legality.model.times import format_instant, in_utc

NOTICE_KINDS = ("call", "delay")
# The instants that rules read from the notices of a leg or an activity.
NOTICE_FACTS = (
    "call",
    "first_call",
    "delay_notice",
    "first_delayed_report",
    "second_notice",
    "second_delayed_report",
    "last_notice",
    "first_moved_report",
    "last_moved_report",
    "kept_report",
    "late_notice",
    "told_report",
)


@dataclass(frozen=True, slots=True)
class Notice:
    """Something that a crew member was told of a duty.

    Attributes:
        kind: `call`, from standby or reserve or of a new assignment; or `delay`, of a later report.
        at: When the operator reached them.
        report: The report time that they were given, if any.
    """

    kind: str
    at: datetime
    report: datetime | None = None

    def __post_init__(self) -> None:
        conform(self)
        if self.kind not in NOTICE_KINDS:
            raise Code.BAD_VALUE.error(f"a notice's kind cannot be '{self.kind}'", "write call or delay")
        object.__setattr__(self, "at", in_utc(self.at, "a notice's time"))
        if self.report is not None:
            object.__setattr__(self, "report", in_utc(self.report, "a notice's report"))
            if self.report < self.at:
                raise Code.TIMES_OUT_OF_ORDER.error(
                    f"the notice '{self}' comes after the report that it gives", "check both times"
                )

    def __str__(self) -> str:
        return f"{self.kind} {format_instant(self.at)}" + (f" to {format_instant(self.report)}" if self.report else "")


def in_order(notices: Iterable[Notice], owner: str) -> tuple[Notice, ...]:
    listed = tuple(notices)
    if not all(isinstance(each, Notice) for each in listed):
        raise Code.BAD_VALUE.error("notices must be a list of Notice", place=owner)
    return tuple(sorted(listed, key=lambda each: each.at))


def _moves(notices: Sequence[Notice]) -> Iterator[tuple[datetime, datetime]]:
    """Each report that one notice gave and a later one put off, and when that was told.

    A call before the report is a new assignment. One after it that gives a later report sends the crew home.
    """
    standing = None
    for each in notices:
        is_delay = each.kind == "delay"
        if standing and (is_delay or (each.at >= standing and (each.report or standing) > standing)):
            yield standing, each.at
        if is_delay or each.report:
            standing = each.report


def notice_facts(notices: Sequence[Notice]) -> dict[str, datetime]:
    """Those of `NOTICE_FACTS` that they give. `call` is the last call, and `told_report` the last notice's report."""
    calls, delays = ([each for each in notices if each.kind == kind] for kind in NOTICE_KINDS)
    moves = list(_moves(notices))
    late = [(report, told) for report, told in moves if told >= report]
    facts: dict[str, Sequence[datetime | None]] = {
        "call": [each.at for each in calls[-1:]],
        "first_call": [each.at for each in calls],
        "delay_notice": [each.at for each in delays],
        "first_delayed_report": [each.report for each in delays if len(delays) > 1],
        "second_notice": [each.at for each in delays[1:]],
        "second_delayed_report": [each.report for each in delays[1:-1]],
        "last_notice": [each.at for each in delays[-1:]],
        "first_moved_report": [report for report, _ in moves],
        "last_moved_report": [report for report, _ in moves[-1:]],
        "kept_report": [report for report, _ in late],
        "late_notice": [told for _, told in late[-1:]],
        "told_report": [each.report for each in notices[-1:]],
    }
    return {name: first for name, found in facts.items() if found and (first := found[0])}
