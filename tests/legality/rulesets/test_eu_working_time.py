from datetime import timedelta
from random import Random

from legality import Activity, Engine, Roster
from tests.legality.trips import at, broken, leg, trip, write_rules

ZONE = "Europe/Madrid"


def test_it_stands_beside_an_operators_layer(tmp_path):
    engine = Engine(write_rules(tmp_path, "extends: [easa-short-haul, eu-working-time]"))
    pairing = trip(leg("MAD-BCN", "11 07:00"), leg("BCN-MAD", "11 08:20"))
    month = Roster("R", "MAD", [pairing], start=at("01 00:00", ZONE), end=at("2027-02-01 00:00", ZONE))
    assert engine.describe().derogations == ()
    assert broken(engine, pairing) == ["min_sit"]
    assert broken(engine, month) == ["free_days_month", "min_sit"]


def test_a_month_is_short_of_free_days_exactly_when_a_count_says_so():
    rng, rosters, short = Random(1), [], []
    midnights = [at(f"2027-10-{day:02} 00:00", ZONE) for day in range(1, 32)] + [at("2027-11-01 00:00", ZONE)]
    for number in range(60):
        kinds = rng.choices(("off", "leave", "sick", "ground", ""), (2, rng.choice((0, 1, 20)), 1, 2, 2), k=31)
        margins = [timedelta(hours=9 * (kind == "ground")) for kind in kinds]
        days = [
            Activity(f"A{day}", kind, midnights[day] + margins[day], midnights[day + 1] - margins[day])
            for day, kind in enumerate(kinds)
            if kind
        ]
        rosters.append(Roster(f"R{number}", "MAD", (), days, start=midnights[0], end=midnights[-1]))
        short.append(kinds.count("off") < min(7, 31 - kinds.count("leave") - kinds.count("sick")))
    verdicts = Engine("eu-working-time").check(rosters)
    assert 0 < sum(short) < len(short)
    assert [any(each.rule == "free_days_month" for each in verdict.violations) for verdict in verdicts] == short
