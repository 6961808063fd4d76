"""The Node example, against a real server."""

import re
import shutil
import subprocess

import pytest

from legality import Engine
from legality.service.launch import running_server

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not (shutil.which("node") and shutil.which("npm")), reason="Node and npm are not installed"),
]


@pytest.fixture(scope="module")
def example(pytestconfig, tmp_path_factory):
    tmp_path = tmp_path_factory.mktemp("node")
    shutil.copytree(pytestconfig.rootpath / "protos", tmp_path / "protos")
    example = tmp_path / "examples" / "node"
    shutil.copytree(pytestconfig.rootpath / "examples" / "node", example, ignore=shutil.ignore_patterns("node_modules"))
    install = ["npm", "install", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"]
    subprocess.run(install, cwd=example, check=True, timeout=300)
    return example


def test_a_node_client_needs_only_the_protos(example):
    with running_server("easa") as server:
        printed = subprocess.check_output(["node", "client.mjs", server.address], cwd=example, text=True, timeout=60)
    # ORO.FTL.205 allows 13:00 for two sectors from a 07:00 report in Madrid, and 2:00 more with discretion.
    planned, delayed, violation, *limits = printed.splitlines()
    assert (planned, delayed) == ("planned: legal", "delayed: ILLEGAL")
    assert "13:30" in violation
    assert "[ORO.FTL.205(b)(1)]" in violation
    assert limits == [
        "latest on blocks: 2027-01-11T19:00:00.000Z",
        "with discretion: 2027-01-11T21:00:00.000Z",
        f"judged by {Engine('easa').revision}",
    ]


def test_a_controllers_morning_needs_only_the_protos(example, pytestconfig):
    with running_server(pytestconfig.rootpath / "examples" / "rosters" / "crewing.yaml") as server:
        printed = subprocess.check_output(["node", "morning.mjs", server.address], cwd=example, text=True, timeout=120)
    # A trip is 9:20 of duty from a report at 06:15, and a quarter of a standby counts. The FDP may be 13:00, a duty
    # 14:00, and a sit from 0:45 to 4:00. Carla and Fran are both new on the type.
    assert re.sub(r"for \d+|: All of the delay.*", "...", printed).splitlines() == [
        "Ben has used 9:50 of 60:00, and has 39:20 left (duty_7_days)",
        "Ana is sick, and comes off T11-out, T11-back",
        "  Ben can fly, if called by 06:15, ...",
        "  Carla is ILLEGAL (one_new_pilot)",
        "  Dan is ILLEGAL (takes_seat)",
        "  Eva is ILLEGAL (min_sit), but the trip adds nothing to that, if called by 06:15",
        "Ben and Carla may not swap",
        "  Ben would be legal",
        "  Carla would be ILLEGAL (one_new_pilot)",
        "  Fran would be ILLEGAL (one_new_pilot)",
        "After a delay of 4:30, Fran is ILLEGAL (max_daily_fdp)",
        "  T11-out 11:30-15:00",
        "  T11-back 15:45-19:30",
        "Gil rides home, and is released at 18:20",
        "  at the latest 18:35 (max_sit)",
        "  at the latest 20:15 (max_duty)...",
    ]
