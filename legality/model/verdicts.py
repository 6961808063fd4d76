"""What the engine says about a pairing or a roster."""

from dataclasses import dataclass, field

from legality.display import as_html
from legality.errors import Code, warn
from legality.model.description import Derogation
from legality.model.traces import Trace
from legality.model.version import ENGINE_VERSION


@dataclass(frozen=True, slots=True, kw_only=True)
class Violation:
    """One rule, broken in one place.

    Attributes:
        rule: The rule's name.
        source: The paragraph that it comes from.
        actual: The value found, with a duration in minutes. None if the rule compares no quantities.
        limit: What that is held to. None likewise, or where a table allows no value at all.
        legs: The ids of the entries concerned.
        message: The same in words.
    """

    rule: str
    source: str
    actual: float | None
    limit: float | None
    legs: tuple[str, ...]
    message: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    """One rule in one place, kept or not. A rule that applies nowhere has one reading, with no legs.

    Attributes:
        rule: The rule's name.
        source: The paragraph that it comes from.
        legs: The ids of the entries concerned.
        kept: Whether the rule holds there.
        actual: The value found, if the rule compares quantities.
        limit: What that is held to.
        margin: How far `actual` is inside `limit`. It is negative beyond it.
        unit: Their type, such as number, duration (minutes), instant (minutes from 1970 UTC) or time of day; or "".
        cells: The table cells that were used.
    """

    rule: str
    source: str
    legs: tuple[str, ...] = ()
    kept: bool = True
    actual: float | None = None
    limit: float | None = None
    margin: float | None = None
    unit: str = ""
    cells: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Undecided:
    """A rule that holds only under an assumption, or was not tested.

    Attributes:
        rule: The rule's name.
        missing: The facts that would settle it.
    """

    rule: str
    missing: str


@dataclass(frozen=True, slots=True)
class Payment:
    """What one cost account pays for one pairing of a roster, or for its periods.

    Attributes:
        pairing: The pairing's id. Work that is in no stated pairing has the id of its first entry. It is empty for
            terms on a period or on the whole roster.
        account: The account's name.
        amount: More than 0.
    """

    pairing: str
    account: str
    amount: float


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Verdict:
    """The judgement of one pairing or roster.

    Attributes:
        id: That of the pairing or roster.
        legal: Whether it has no violations. Warnings and undecided rules never make it illegal.
        cost: Its cost under the rules.
        violations: Each rule that it breaks, in each place.
        warnings: The same, for rules that only warn.
        assumptions: What was taken for granted, in sentences.
        revision: The hash of the rules that judged it.
        readings: Each rule's value, limit and margin. Only with `explain=True`.
        accounts: The name and amount of each part of the cost. Only with `explain=True`.
        derogations: Those in force. Each has a sentence among the `assumptions` too.
        undecided: The rules that a missing fact could break.
        engine_version: The version of Dutyline that judged it.
        traces: How one rule came to its answer. Only with `trace=`.
        payments: What is paid for a roster, which adds up to its cost. Only with `explain=True`.
        decision_id: Names the answer in a server's logs. It is empty in process, and equality ignores it.
    """

    id: str
    legal: bool
    cost: float
    violations: tuple[Violation, ...]
    warnings: tuple[Violation, ...]
    assumptions: tuple[str, ...]
    revision: str
    readings: tuple[Reading, ...] = ()
    accounts: tuple[tuple[str, float], ...] = ()
    derogations: tuple[Derogation, ...] = ()
    undecided: tuple[Undecided, ...] = ()
    engine_version: str = ENGINE_VERSION
    traces: tuple[Trace, ...] = ()
    payments: tuple[Payment, ...] = ()
    decision_id: str = field(default="", compare=False, repr=False)

    def __repr__(self) -> str:
        broken = ", ".join(dict.fromkeys(each.rule for each in self.violations))
        return f"<Verdict {self.id}: {'legal' if self.legal else f'ILLEGAL ({broken})'}, cost {self.cost:,.2f}>"

    def _repr_html_(self) -> str:
        found = [("violation", each) for each in self.violations] + [("warning", each) for each in self.warnings]
        rows = ({"kind": kind, "rule": it.rule, "message": it.message, "source": it.source} for kind, it in found)
        return as_html(repr(self)[1:-1], rows, len(found))

    def __bool__(self) -> bool:
        """Always true, so `if verdict:` asks only whether there is one. That is rarely what is meant."""
        if not self.legal:
            problem = "a Verdict is true even when it is illegal, as this one is"
            warn(Code.BAD_CALL.of(problem, "test verdict.legal, or 'verdict is not None'"))
        return True
