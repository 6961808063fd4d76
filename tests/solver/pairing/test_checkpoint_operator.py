import pytest

import legality
import solver


def test_a_checkpoint_of_the_common_rules_resumes_for_an_operator_but_not_for_a_second(papers, tmp_path):
    """A token can bring in its operator where the same command once had none."""

    def solve(operator):
        engine = legality.Engine("stockholm", operator=operator)
        schedule = legality.read_schedule(papers / "stockholm.csv")
        return solver.solve(schedule, engine, ["ARN"], method="enumerate", checkpoint=tmp_path / "saved.json")

    count = len(solve(None).pairings)
    with pytest.warns(UserWarning, match=f"{count} of its {count} pairings are still legal.*time zone or airport data"):
        solve("acme")
    with pytest.raises(legality.InputError, match="another schedule, rules or bases"):
        solve("zenith")
