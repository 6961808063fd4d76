"""Absences, declared kinds, a ruleset's own totals and the published roster, in files."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from legality import InputError, Roster, read_rosters, write_rosters
from legality.formats.rosters.published import with_published
from legality.model.rosters import with_kinds
from tests.legality.trips import at, leg, trip

SAMPLE = Path(__file__).parents[3] / "samples" / "rosters-absences.json"
HEAD = "crew,base,kind,start,end,origin,destination,standbys\n"


def test_all_of_them_are_written_and_read_again(tmp_path):
    (roster,) = read_rosters(SAMPLE)
    roster = replace(roster, published=replace(roster.published, pairings=[trip(leg("MAD-BCN", "16 09:00"))]))
    write_rosters(tmp_path / "out.json", [roster, replace(with_kinds(roster, {"union_work": "ground"}), id="C2")])
    assert read_rosters(tmp_path / "out.json") == [roster, replace(roster, id="C2")]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("gruond,2027-01-11,,,,", "row 2: the kind cannot be 'gruond'; did you mean 'ground'"),
        ("leav,2027-01-11,,,,", "row 2: the kind cannot be 'leav'; did you mean 'leave'"),
        ("totl,2027-01-01,,,,3", "row 2: the kind cannot be 'totl'; did you mean 'total'"),
        ("flt,2027-01-11T08:00,2027-01-11T09:00,MAD,BCN,", "row 2: the kind cannot be 'flt'; for travel, write flight"),
    ],
)
def test_a_kind_that_no_ruleset_could_mean_is_refused_at_once(tmp_path, row, words):
    (path := tmp_path / "crew.csv").write_text(f"{HEAD}C1,MAD,{row}\n")
    with pytest.raises(InputError, match=f"crew.csv {words}"):
        read_rosters(path)


def test_a_cell_of_a_total_that_is_no_amount_is_named(tmp_path):
    (path := tmp_path / "crew.csv").write_text("crew,base,kind,start,duty,standbys\nC1,MAD,total,2027-01-01,3:00,many")
    with pytest.warns(UserWarning, match="row 2: nothing reads 'standbys'"):
        assert read_rosters(path)[0].history.totals[0].others == {}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"history": {"totals": [{"start": "2027-01-01", "standbys": 2}]}}, 'total 1: .*goes in "others"'),
        ({"history": {"totals": [{"start": "2027-01-01", "others": {"standbys": -2}}]}}, "total 1: .*give a count"),
        ({"published": []}, "roster 1: published: it is not an object"),
        ({"published": {"published": {}}}, "roster 1: published: unknown key 'published'"),
        ({"published": {"activities": [{"kind": "off"}]}}, "roster 1: published: activity 1: it has no start"),
    ],
)
def test_a_fault_in_json_has_its_place(tmp_path, keys, words):
    (path := tmp_path / "crew.json").write_text(json.dumps({"rosters": [{"base": "MAD"} | keys]}))
    with pytest.raises(InputError, match=words):
        read_rosters(path)


def test_twins_are_matched_by_crew_id_and_the_unmatched_are_named():
    now = [Roster(id, "MAD") for id in ("C1", "C2")]
    first = [Roster(id, "MAD", start=at("01 00:00")) for id in ("C3", "c1")]
    with pytest.warns(UserWarning) as caught:
        assert [each.published for each in with_published(now, first, "first.csv")] == [first[1], None]
    assert [str(each.message) for each in caught][1:] == [
        "first.csv: crew C3 has no roster to check, so its published one is not used",
        "first.csv: crew C2 has no published roster, so it is taken to be unchanged",
    ]
    with pytest.raises(InputError, match="none of its crew ids"):
        with_published(now, first[:1], "first.csv")
    with pytest.raises(InputError, match="crew C1 has 2 published rosters"):
        with_published(now, [now[0], now[0]], "first.csv")
