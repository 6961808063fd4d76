"""Naming broken rules, moves as pairings, and the two example optimisers."""

import random
import subprocess
import sys
from dataclasses import replace

import pytest

import legality
import solver
from legality.service.launch import running_server
from legality.stream import Batch, Status


@pytest.fixture(scope="module")
def walks(pytestconfig):
    """Chains of the example week's legs that mostly connect."""
    legs, rng = legality.read_schedule(pytestconfig.rootpath / "examples" / "week.csv")[:300], random.Random(0)
    sequences = []
    for _ in range(400):
        chain = [rng.choice([at for at, leg in enumerate(legs[:100]) if leg.origin == "MAD" or at % 20 == 0])]
        for _ in range(rng.randrange(7)):
            last = legs[chain[-1]]
            onward = [at for at, it in enumerate(legs) if it.origin == last.destination and it.departure > last.arrival]
            chain += rng.sample(onward[:5], min(len(onward), 1))
        sequences.append([2 * at + (rng.random() < 0.1) for at in chain])
    return legs, Batch.of(sequences, 0)


def test_the_rule_that_is_named_is_one_that_check_finds_in_the_dead_prefix(walks, server):
    (legs, batch), engine = walks, legality.Engine("easa-short-haul")
    with engine.open(legs, "MAD") as session:
        found, (status, cost, dead) = session.explain(batch).result(), session.judge(batch).result()
    assert (found.status == status).all() and (found.dead == dead).all() and {*status} == {*Status}
    assert len({*found.rule}) > 3 and {*found.rule} <= {"", *session.outline.rules}
    pairings = batch.to_pairings(legs, "MAD", cost)
    prefixes = [replace(each, legs=each.legs[: length or None]) for each, length in zip(pairings, dead, strict=True)]
    for subjects in (pairings, prefixes):
        for rule, verdict in zip(found.rule, engine.check(subjects), strict=True):
            assert rule in ([each.rule for each in verdict.violations] or [""])
    with legality.Client(server.address, "easa-short-haul") as client, client.open(legs, "MAD") as remote:
        assert remote.explain(batch).result().rule.tolist() == found.rule.tolist()
        assert len(remote.judge(batch).result()) == 3
        remote.outline = replace(remote.outline, rules=())
        with pytest.raises(legality.ServiceError, match="names no rules"):
            remote.explain(batch)
    assert not remote.is_open


def test_moves_become_pairings_and_come_back(walks, tmp_path):
    legs, batch = walks
    pairings = batch.to_pairings(legs, ["MAD"], range(batch.size))
    assert [2 * legs.index(replace(it, deadhead=False)) + it.deadhead for it in pairings[0].legs] == [
        *batch.moves[: batch.offsets[1]]
    ]
    legality.write_pairings(tmp_path / "plan.json", pairings)
    assert (read := legality.read_pairings(tmp_path / "plan.json")) == pairings and read[7].cost == 7
    assert all((a == b).all() for a, b in zip(Batch.from_pairings(read, legs, ["MAD"]), batch, strict=True))
    with pytest.raises(legality.InputError, match="out of range"):
        Batch.of([[-1]], [0]).to_pairings(legs, ["MAD"])


@pytest.mark.slow
@pytest.mark.parametrize("example", ["stream_search.py", "stream_search_stubs.py"])
def test_an_example_reaches_the_solvers_optimum(example, papers, pytestconfig, tmp_path):
    script, protos = pytestconfig.rootpath / "examples" / example, pytestconfig.rootpath / "protos"
    assert len(script.read_text().splitlines()) < 100
    barred = ["solver"]
    if "stubs" in example:
        barred.append("legality")
        generate = ["-m", "grpc_tools.protoc", f"-I{protos}", "--python_out=.", "--grpc_python_out=."]
        subprocess.run([sys.executable, *generate, *protos.rglob("*.proto")], cwd=tmp_path, check=True)
    run = (
        f"import runpy, sys; sys.modules |= dict.fromkeys({barred}); runpy.run_path({str(script)!r}, None, '__main__')"
    )
    with running_server("stockholm", "madrid") as server:
        for rules, base in (("stockholm", "ARN"), ("madrid", "MAD")):
            schedule = papers / f"{rules}.csv"
            command = [sys.executable, "-c", run, server.address, rules, schedule, base]
            pruned, *_, objective = subprocess.check_output(command, cwd=tmp_path, text=True, timeout=200).splitlines()
            exact = solver.solve(schedule, rules, base, method="enumerate")
            assert exact.bound_proven and objective == f"objective {exact.objective:.2f}"
            assert pruned.startswith("pruned by {'")
