"""Each answer agrees with `check` on the roster that it describes, and no single check is long."""

import pytest

from benchmarks.properties import SCHEMES
from benchmarks.questions.claims import shifted as moved
from benchmarks.questions.survey import in_words, survey
from legality import Engine, Roster
from legality.engine.examiner import LocalExaminer
from tests.legality.questions.crews import SCHEME, day_trip, hours
from tests.legality.rules.compiling.test_fuzz import SCALE


@pytest.mark.slow
@pytest.mark.parametrize("rules", SCHEMES)
def test_answers_agree_with_check_on_generated_rosters(rules):
    found = survey(rules, 6 * SCALE, seed=1)
    assert not found.failures, "\n".join(in_words(*failure) for failure in found.failures)
    assert set(found.rosters) == {"flight", "cabin"}
    assert {"latest", "earliest report", "what if told", "called out", "release"} <= {name for name, _ in found.tried}


def test_a_long_roster_is_checked_few_times_and_in_small_batches(monkeypatch):
    trips = [day_trip(f"T{day}", 1) for day in range(400)]
    roster = Roster(
        "C", "MAD", legs=[moved(leg, day * hours("24:00")) for day in range(400) for leg in trips[day].legs]
    )
    steps, trials = [], LocalExaminer.trials

    def counting(self, families, *more):
        steps.append(sum(len(each.keys) * len(each.ends) for each in families))
        return trials(self, families, *more)

    monkeypatch.setattr(LocalExaminer, "trials", counting)
    answer = Engine(SCHEME).how_late(roster, "T398b")
    assert answer.latest.instant == answer.on_blocks + hours("4:00")
    assert max(steps) <= 50_000
    assert sum(steps) < 500 * 800
