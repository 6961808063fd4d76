"""`select` with prices and side constraints, and `assign` with any ranks, against brute force."""

import json
import random
from collections import Counter
from itertools import combinations

import pytest
from typer.testing import CliRunner

import solver
from legality import InputError
from solver import Column, SideConstraint, select
from solver.cli.main import app


@pytest.mark.parametrize("seed", range(40))
def test_the_choice_is_that_of_brute_force(seed):
    rng, partition = random.Random(seed), seed % 2
    columns = [Column(f"c{n}", rng.randint(1, 30), rng.sample("abcde", rng.randint(1, 3))) for n in range(8)]
    rows = sorted({row for each in columns for row in each.rows})
    prices = {row: rng.randint(0, 25) for row in rows if rng.random() < 0.6}
    limits = [
        SideConstraint(side, {it.id: rng.choice([-1, 0.001, 1, 2]) for it in rng.sample(columns, 4)}, **{side: 1})
        for side in rng.sample(["at_most", "at_least"], rng.randint(0, 2))
    ]

    def value(chosen):
        counts = Counter(row for each in chosen for row in each.rows)
        sums = [(it, sum(it.weights.get(each.id, 0) for each in chosen)) for it in limits]
        if (partition and max(counts.values(), default=0) > 1) or any(
            total > 1 + 1e-9 if it.at_most else total < 1 - 1e-9 for it, total in sums
        ):
            return float("inf")
        return sum(it.cost for it in chosen) + sum(prices.get(row, float("inf")) for row in rows if not counts[row])

    least = min(value(some) for size in range(9) for some in combinations(columns, size))
    if least == float("inf"):
        with pytest.raises(InputError, match="the nearest"):
            select(columns, partition=partition, uncovered=prices, constraints=limits)
    else:
        found = select(columns, partition=partition, uncovered=prices, constraints=limits)
        assert found.optimal and found.objective == value(found.columns) == least
        assert {*found.uncovered} == {*rows} - {row for each in found.columns for row in each.rows}


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda it: select(it, constraints=SideConstraint("none", {"a": 1}, at_most=0)), "the nearest breaks none"),
        (lambda it: select(it, constraints=SideConstraint("n", {"b": 1}, at_most=0)), "no column has the id 'b'"),
        (lambda it: select(it, uncovered={"L2": 1}), "no row 'L2'"),
        (lambda it: select(it, uncovered=-1), "cannot cost -1"),
        (lambda it: select(it, uncovered=float("nan")), "cannot cost nan"),
        (lambda it: SideConstraint("n", {"a": 1}), "limits nothing"),
        (lambda it: SideConstraint("n", ["a"], at_most=1), "give a dict"),
        (lambda it: Column("a", 1, "L1 L2"), "one row or several"),
    ],
)
def test_a_mistake_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call([Column("a", 1, ["L1"])])


def test_one_name_is_one_row_and_a_row_twice_counts_once():
    assert Column("a", 1, "L12").rows == ("L12",)
    assert solver.ColumnSet(Column("a", 1, "L12"), "L12").rows == ("L12",)
    assert select([Column("a", 1, ["L1", "L1"])], partition=True).objective == 1
    assert select(solver.ColumnSet([Column(7, 1, [1, 2])], [3]), uncovered=4).uncovered == (3,)


def test_the_command_takes_a_price(tmp_path):
    (path := tmp_path / "columns.csv").write_text("pairing,cost,legs\nA,5,L1 L2\nB,9,L3\n")
    found = json.loads(CliRunner().invoke(app, ["select", str(path), "--uncovered", "4", "--json"]).stdout)
    assert (found["objective"], found["columns"], found["uncovered"]) == (9, ["A"], ["L3"])
    assert "Uncovered, at 4.00 each: L3" in CliRunner().invoke(app, ["select", str(path), "--uncovered", "4"]).stdout


@pytest.mark.parametrize("method", ["hungarian", "binary"])
def test_ranks_may_be_negative(method):
    assert solver.assign({("a", "p"): -5, ("b", "q"): -5}, method=method).objective == -10
    for rng in map(random.Random, range(15)):
        ranks = {(rng.choice("abcd"), rng.choice("pqrs")): rng.randint(-50, 5) for _ in range(7)}
        fits = (
            (-size, sum(ranks[each] for each in some))
            for size in range(5)
            for some in combinations(ranks, size)
            if len({id for each in some for id in each}) == 2 * size
        )
        found = solver.assign(ranks, method=method)
        assert (-len(found.awards), found.objective) == min(fits)


def test_a_row_or_a_column_may_be_named_by_its_number():
    columns = [solver.Column("1", 5, ("1", "2")), solver.Column("2", 1, ("1",)), solver.Column("3", 2, ("1",))]
    found = solver.select(columns, uncovered={2: 1}, constraints=[solver.SideConstraint("no", {2: 1}, at_most=0)])
    assert (found.objective, found.uncovered) == (3, ("2",))
