import pytest

from legality.rules.loading.library import load_source
from tests.legality.rulesets import easa_probes, far117_probes
from tests.legality.rulesets.mutation import PROBES, mutations
from tests.legality.rulesets.probes import misjudged

TABLES = [(rules, str(name)) for rules in PROBES for name in load_source(rules).files[-1]["tables"]]


@pytest.mark.parametrize(("rules", "table"), TABLES)
def test_every_cell_allows_its_limit_and_not_a_minute_more(rules, table):
    probes = list(PROBES[rules][table]())
    assert {probe.kept for probe in probes} == {True, False}
    assert misjudged(rules, probes) == []


@pytest.mark.parametrize(("rules", "table"), [("easa", easa_probes.acclimatised), ("far117", far117_probes.table_b)])
def test_the_fdp_tables_hold_in_summer_and_across_clock_changes(rules, table):
    assert misjudged(rules, table()) == []


def test_the_probes_notice_a_cell_that_has_moved():
    assert [noticed for _, noticed in mutations("far117", "table_a")] == [True] * 6
