"""The stubs follow the protos, and the protos follow the model."""

import inspect
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from legality import (
    Activity,
    Availability,
    CallOut,
    Candidate,
    Client,
    Consequences,
    Derogation,
    Description,
    Engine,
    History,
    JointConsequences,
    Lateness,
    Leg,
    Limit,
    Notice,
    Pairing,
    Reading,
    Retiming,
    Roster,
    RulesetSummary,
    RuleSummary,
    Setting,
    Total,
    Undecided,
    Verdict,
    Violation,
)
from legality.service.v1 import description_pb2, model_pb2, service_pb2, stream_pb2, tracking_pb2
from legality.stream import Batch, Budget, Explanation, Outline, Piece, Preview, RosterOutline, Rulings, Trail, Watch

ROOT = Path(__file__).parents[4]


def test_the_stubs_are_current(tmp_path):
    subprocess.run([sys.executable, ROOT / "protos" / "generate.py", tmp_path], check=True)
    fresh, kept = (
        {path.name: path.read_text("utf-8") for path in (*folder.glob("*_pb2*"), folder / "comments.json")}
        for folder in (tmp_path, ROOT / "legality" / "service" / "v1")
    )
    assert fresh, "nothing was generated"
    assert kept == fresh, "run 'make protos'"


MESSAGES = {
    name: message
    for module in (description_pb2, model_pb2, service_pb2, stream_pb2, tracking_pb2)
    for name, message in module.DESCRIPTOR.message_types_by_name.items()
}
ANSWERS = {Availability: "WhoCanFlyResponse", Consequences: "WhatIfResponse", Lateness: "HowLateResponse"}
ANSWERS[JointConsequences] = "WhatIfTogetherResponse"
KINDS = [
    *(Leg, Pairing, Roster, Activity, History, Total, Verdict, Violation, Reading, Notice, Undecided),
    *(Description, Setting, RuleSummary, Derogation, RulesetSummary, Retiming, Limit, CallOut, Candidate, *ANSWERS),
    *(Batch, Budget, Explanation, Outline, Preview, Trail, Watch, RosterOutline, Rulings),
]


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_every_field_of_the_model_is_on_the_wire(kind):
    fields = set(inspect.signature(kind).parameters) - ({"cost"} if kind is Pairing else set())
    assert fields == set(
        MESSAGES[(ANSWERS | {Notice: "Notification", Explanation: "Judgement"}).get(kind, kind.__name__)].fields_by_name
    ) - {"read_in_full", "understood"}


def test_every_piece_is_on_the_wire():
    assert {f"PIECE_{piece.name}" for piece in Piece} == set(stream_pb2.Piece.keys()) - {"PIECE_UNSPECIFIED"}


def test_a_client_has_the_methods_of_an_engine():
    def methods(kind):
        public = (pair for pair in inspect.getmembers(kind, inspect.isfunction) if not pair[0].startswith("_"))
        return {name: list(inspect.signature(method).parameters) for name, method in public if name != "close"}

    assert methods(Client) == methods(Engine)


def test_the_breaking_change_check_finds_a_renumbered_field(tmp_path):
    protos = shutil.copytree(ROOT / "protos", tmp_path / "protos")
    command = [Path(sysconfig.get_path("scripts"), "buf"), "breaking", protos, "--against", protos / "released.binpb"]
    assert subprocess.run(command).returncode == 0
    model = protos / "dutyline" / "legality" / "v1" / "model.proto"
    model.write_text(model.read_text().replace("bool legal = 2;", "bool legal = 20;"))
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode != 0
    assert '"legal"' in result.stdout
