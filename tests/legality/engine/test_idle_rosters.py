"""A roster with no work has no leg, duty or pairing for a cost to count."""

from datetime import UTC, datetime, timedelta

import pytest

from legality import Engine, Roster
from legality.stream import Batch

START = datetime(2027, 1, 4, tzinfo=UTC)


@pytest.mark.parametrize(
    ("term", "cost"),
    [
        ("1000 if roster.count(leg) > 0 else 0", 0),
        ("roster.count(duty) + roster.count(pairing) + minutes(roster.sum(duty.length))", 0),
        ("minutes(roster.max(leg.arrival - leg.departure + 1:00, 0:07))", 7),
        ("5 if roster.any(not leg.deadhead) else 3 if roster.all(leg.deadhead) else 1", 3),
        ("max(70 - hours(roster.sum(leg.block)), 0)", 70),
    ],
)
def test_an_idle_roster_costs_the_same_in_a_check_and_in_a_search(tmp_path, term, cost):
    (tmp_path / "r.yaml").write_text(f'schema: 1\nextends: [easa]\ncost: {{plus: {{x: {{roster: "{term}"}}}}}}')
    engine, idle = Engine(tmp_path / "r.yaml"), Roster("R", "MAD", start=START, end=START + timedelta(5))
    with engine.open_rosters([idle], []) as session:
        assert engine.check([idle])[0].cost == session.judge(Batch.of([[]], 0)).result().cost[0] == cost
