"""The arguments and answers of `what_if`, `who_can_fly`, `how_late`, `headroom` and `rulesets`."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from typing import Literal

from legality.arguments import conform
from legality.model.legs import Pairing
from legality.model.rosters import Activity, Roster
from legality.model.times import in_utc
from legality.model.verdicts import Reading, Undecided, Verdict, Violation
from legality.model.version import ENGINE_VERSION

NoticeGiven = Literal["unknown", "told", "reported", "new_plan"]
Order = Literal["given", "cost", "margin"]


@dataclass(frozen=True, slots=True)
class Retiming:
    """New times for one leg, as `what_if` takes them.

    Attributes:
        leg: The leg's id.
        departure: Its new departure.
        arrival: Its new arrival.
        pairing: The id of its pairing, needed only where several legs of the roster have that id.
    """

    leg: str
    departure: datetime
    arrival: datetime
    pairing: str = field(default="", kw_only=True)

    def __post_init__(self) -> None:
        conform(self)
        for name in ("departure", "arrival"):
            object.__setattr__(self, name, in_utc(getattr(self, name), f"leg {self.leg}: the new {name}"))


@dataclass(frozen=True, slots=True)
class Change:
    """One person's part in `what_if_together`. With only a roster, it is someone who stays aboard.

    Attributes:
        roster: Their roster before the change.
        add: As for `what_if`.
        remove: As for `what_if`.
        retime: As for `what_if`.
        notice: As for `what_if`.
        contact: As for `what_if`.
        carry_delay: As for `what_if`.
        rank: The seat that they take on the added pairings. By default, that of the rank of whoever gives those up.
    """

    roster: Roster
    _: KW_ONLY
    add: Sequence[Pairing | Activity] = ()
    remove: Sequence[str] = ()
    retime: Sequence[Retiming] = ()
    notice: NoticeGiven = "unknown"
    contact: datetime | None = None
    carry_delay: bool = False
    rank: str = ""

    def __post_init__(self) -> None:
        conform(self)
        for name in ("add", "remove", "retime"):
            object.__setattr__(self, name, tuple(getattr(self, name)))


@dataclass(frozen=True, slots=True, kw_only=True)
class Consequences:
    """The answer of `what_if`. A violation whose figures change is in both `vanish` and `appear`.

    Attributes:
        before: The verdict on the roster as given.
        after: The verdict on the changed roster.
        appear: The violations that the change brings.
        vanish: Those that it takes away.
        revision: The revision of the rules that answered.
        notice: The `notice` that was asked for.
        engine_version: The version of Dutyline that answered.
        retimed: With `carry_delay`, the times that were judged, of each entry that was retimed or moved on.
        taken_off: The ids of the legs and activities that added sickness takes off.
        decision_id: Names the answer in a server's logs. It is empty in process, and equality ignores it.
    """

    before: Verdict
    after: Verdict
    appear: tuple[Violation, ...]
    vanish: tuple[Violation, ...]
    revision: str
    notice: str = ""
    engine_version: str = ENGINE_VERSION
    retimed: tuple[Retiming, ...] = ()
    taken_off: tuple[str, ...] = ()
    decision_id: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class JointConsequences:
    """The answer of `what_if_together`.

    Attributes:
        legal: Whether every roster is legal after the changes.
        rosters: The consequences for each, in the order given, with who flies together judged.
        revision: The revision of the rules that answered.
        engine_version: The version of Dutyline that answered.
        decision_id: Names the answer in a server's logs. It is empty in process, and equality ignores it.
    """

    legal: bool
    rosters: tuple[Consequences, ...]
    revision: str
    engine_version: str = ENGINE_VERSION
    decision_id: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Limit:
    """A latest or earliest legal time.

    Attributes:
        instant: The time, or None if no time is legal.
        reasons: What is broken one minute beyond it, or why there is none. Empty if no rule was in the way.
        condition: What the limit takes for granted, in words.
        later: Later limits, each of which holds only on its own condition.
        undecided: As in the verdict on the roster at that instant.
    """

    instant: datetime | None
    reasons: tuple[Violation, ...]
    condition: str = field(default="", kw_only=True)
    later: tuple["Limit", ...] = field(default=(), kw_only=True)
    undecided: tuple[Undecided, ...] = field(default=(), kw_only=True)


@dataclass(frozen=True, slots=True, kw_only=True)
class CallOut:
    """Until when a crew on standby or reserve can be called for a pairing.

    Attributes:
        roster: The id of its roster.
        activity: The id of the standby or reserve from which it would fly.
        latest_call: The latest call for the pairing as given.
        latest_report: The latest report, if the whole pairing is moved.
    """

    roster: str
    activity: str
    latest_call: Limit
    latest_report: Limit


@dataclass(frozen=True, slots=True, kw_only=True)
class Candidate:
    """Someone who can be offered a pairing.

    Attributes:
        verdict: That on their roster with the pairing. Its `id` is theirs.
        added_cost: What the pairing adds to the cost of their roster.
        tightest: With an `order`, the least margin of time that the pairing leaves them. None if it leaves them none
            less than it has alone.
        below_rank: Whether they would take the seat of another rank than their own.
        latest_call: The latest call, for someone on standby or reserve.
    """

    verdict: Verdict
    added_cost: float
    tightest: Reading | None = None
    below_rank: bool = False
    latest_call: Limit | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Availability:
    """The answer of `who_can_fly`: the verdict on each roster with the pairing added, in the order given.

    Attributes:
        legal: The verdicts of those who can fly it.
        illegal: Those of the others, whose violations are the reasons.
        revision: The revision of the rules that answered.
        call_outs: One for each crew that is on call, whether it is legal or not.
        engine_version: The version of Dutyline that answered.
        ranked: With an `order`, those in `legal`, best first.
        already_illegal: Those in `illegal` whose every violation was there before, and is not touched by the pairing.
        decision_id: Names the answer in a server's logs. It is empty in process, and equality ignores it.
    """

    legal: tuple[Verdict, ...]
    illegal: tuple[Verdict, ...]
    revision: str
    call_outs: tuple[CallOut, ...] = ()
    engine_version: str = ENGINE_VERSION
    ranked: tuple[Candidate, ...] = ()
    already_illegal: tuple[Candidate, ...] = ()
    decision_id: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Lateness:
    """The answer of `how_late`: the limits of one duty.

    Attributes:
        legs: The ids of the duty's legs.
        on_blocks: The arrival of its last operated sector, as given. With no flight, the end of its last entry.
        latest: The latest such arrival, wherever the delay falls. Later duties are left out of account.
        latest_with_discretion: The same under the commander's discretion.
        earliest_report: The earliest report for an FDP after `on_blocks`.
        assumptions: What was taken for granted.
        revision: The revision of the rules that answered.
        latest_keeping_roster: The latest arrival that keeps later duties legal. None from an early 0.1.x server.
        knock_on: What later duties break if this one ends at `latest`.
        engine_version: The version of Dutyline that answered.
        release: The duty's end, as given. None from a 0.1.x server.
        latest_release: Its latest end, wherever the delay falls, also after the last sector. None likewise.
        decision_id: Names the answer in a server's logs. It is empty in process, and equality ignores it.
    """

    legs: tuple[str, ...]
    on_blocks: datetime
    latest: Limit
    latest_with_discretion: Limit
    earliest_report: Limit
    assumptions: tuple[str, ...]
    revision: str
    latest_keeping_roster: Limit | None = None
    knock_on: tuple[Violation, ...] = ()
    engine_version: str = ENGINE_VERSION
    release: datetime | None = None
    latest_release: Limit | None = None
    decision_id: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class CappedTotal:
    """One rule that caps a total over a window or a period, at one instant. Durations are minutes.

    Attributes:
        rule: The rule's name.
        source: The paragraph that it comes from.
        unit: "duration" or "number".
        used: The total at that instant, without later work.
        limit: What it is held to then.
        room: The most that could be added then without breaking the rule, then or later. It is whole, and at least 0.
        legs: The ids of the entries at which the rule would first break with more, if not at the added work itself.
        unknown_before: Set if the window opens before all that the roster and its history cover. Work before this
            instant is taken to be none, so there may be less room.
    """

    rule: str
    source: str
    unit: str
    used: float
    limit: float
    room: float
    legs: tuple[str, ...] = ()
    unknown_before: datetime | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Headroom:
    """The answer of `headroom`.

    Attributes:
        roster: The roster's id.
        at: The instant that was asked about.
        totals: One for each rule that caps a total, in the ruleset's order.
        assumptions: What was taken for granted.
        revision: The revision of the rules that answered.
        engine_version: The version of Dutyline that answered.
        decision_id: Names the answer in a server's logs. It is empty in process, and equality ignores it.
    """

    roster: str
    at: datetime
    totals: tuple[CappedTotal, ...]
    assumptions: tuple[str, ...]
    revision: str
    engine_version: str = ENGINE_VERSION
    decision_id: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class RulesetSummary:
    """One choice of ruleset, operator and crew category, as `rulesets` lists it.

    Attributes:
        name: The ruleset's name.
        description: What its file says of it.
        operator: Whose layer applies, or None for the common rules.
        category: The crew category.
        revision: A hash of these rules, resolved.
        engine_version: The version of Dutyline that answered.
    """

    name: str
    description: str
    operator: str | None
    category: str
    revision: str
    engine_version: str = ENGINE_VERSION
