import csv
import gzip
import json
import random
from itertools import combinations
from pathlib import Path

import pytest

import legality
import solver


@pytest.mark.parametrize(("name", "optimum"), [("five-cities", 484), ("six-cities", 1615)])
def test_the_published_covers(cli, papers, name, optimum):
    found = json.loads(cli("select", papers / f"{name}.columns.csv", "--json").stdout)
    rows = list(csv.DictReader((papers / f"{name}.columns.csv").read_text().splitlines()))
    chosen = [row for row in rows if row["pairing"] in found["columns"]]
    assert found["objective"] == optimum == sum(int(row["cost"]) for row in chosen)
    assert {leg for row in chosen for leg in row["legs"].split()} == {leg for r in rows for leg in r["legs"].split()}


@pytest.mark.parametrize(("name", "optimum"), [("sppnw41", 11307), ("sppnw29", 4274), ("sppnw06", 7810)])
def test_partitions_of_the_or_library(cli, data, name, optimum):
    found = json.loads(cli("select", data / "orlib" / f"{name}.txt.gz", "--partition", "--json").stdout)
    assert (found["objective"], found["optimal"]) == (optimum, True)


@pytest.mark.parametrize("partition", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_a_choice_equals_brute_force(seed, partition):
    rng = random.Random(seed)
    columns = [
        solver.Column(str(n), rng.randrange(50), tuple(rng.sample("abcde", rng.randint(2, 3)))) for n in range(9)
    ]
    costs = [
        sum(column.cost for column in some)
        for size in range(1, 6)
        for some in combinations(columns, size)
        if len(set(rows := [row for column in some for row in column.rows])) == 5 and (len(rows) == 5 or not partition)
    ]
    if costs:
        assert solver.select(solver.ColumnSet(columns, "abcde"), partition=partition).objective == min(costs)
    else:
        with pytest.raises(legality.InputError, match="no partition exists"):
            solver.select(solver.ColumnSet(columns, "abcde"), partition=partition)


def test_an_or_library_file_may_wrap_and_be_gzipped(cli):
    Path("p.gz").write_bytes(gzip.compress(b" 3 3\r\n5 2 1\n2 4 2 2 3 7\n1 3\n"))
    assert json.loads(cli("select", "p.gz", "--json").stdout)["columns"] == ["1", "2"]
    assert json.loads(cli("select", "p.gz", "--json", "--partition").stdout)["objective"] == 12


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("4 1\n5 2 1 3\n", "no column covers rows 2, 4"),
        ("3 2\n1 2 1 2\n1 2 2 3\n", "no partition exists: the nearest leaves row "),
        ("2 2\n5 2 1 2\n", "ends before column 2"),
        ("2 1\n5 2 1 3\n", "line 2: a row of column 1 is '3'"),
        ("2 1\n5 2 1 2 9\n", "line 2: there is more after column 1"),
        ("cost,legs\n-5,A\n", "row 2: cost is '-5'"),
        ("cost,legs\nnan,A\n", "row 2: cost is 'nan'"),
        ("cost,legs\n", "no columns"),
    ],
)
def test_bad_columns_exit_2_and_name_the_place(cli, text, words):
    Path("c.txt").write_text(text)
    result = cli("select", "c.txt", "--partition")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "c.txt" in result.stderr and words in result.stderr
