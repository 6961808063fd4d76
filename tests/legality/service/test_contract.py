"""The stubs follow the protos, and the protos follow the model."""

import dataclasses
import subprocess
import sys
from pathlib import Path

import pytest

from legality import Leg, Pairing, Verdict, Violation
from legality.service.v1 import model_pb2, stream_pb2
from legality.stream import Batch, Budget, Judgement, Outline, Preview

ROOT = Path(__file__).parents[3]


def test_the_stubs_are_current(tmp_path):
    subprocess.run([sys.executable, ROOT / "protos" / "generate.py", tmp_path], check=True)
    fresh, kept = (
        {path.name: path.read_text("utf-8") for path in folder.glob("*_pb2*")}
        for folder in (tmp_path, ROOT / "legality" / "service" / "v1")
    )
    assert fresh, "nothing was generated"
    assert kept == fresh, "run 'make protos'"


@pytest.mark.parametrize(
    ("kind", "message", "elsewhere"),
    [
        (Leg, model_pb2.Leg, set()),
        (Pairing, model_pb2.Pairing, {"cost"}),
        (Verdict, model_pb2.Verdict, {"revision"}),
        (Violation, model_pb2.Violation, set()),
        (Batch, stream_pb2.Batch, set()),
        (Budget, stream_pb2.Budget, set()),
        (Judgement, stream_pb2.Judgement, set()),
        (Outline, stream_pb2.Outline, set()),
        (Preview, stream_pb2.Preview, set()),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_every_field_of_the_model_is_on_the_wire(kind, message, elsewhere):
    fields = {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else {*kind._fields}
    assert fields - elsewhere == set(message.DESCRIPTOR.fields_by_name)
