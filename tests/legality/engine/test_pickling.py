import pickle
from pathlib import Path

import pytest

from legality import Engine, InputError
from tests.legality.trips import leg, trip

PLUGIN = """
import legality

@legality.hookimpl
def bind():
    return legality.Binding()

@legality.hookimpl
def extend(rules):
    rules.rule("never", lambda pairing: False, message="Never")
"""


@pytest.fixture
def engine(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.chdir(tmp_path)
        Path("mine.yaml").write_text("schema: 1\nextends: [gerad]\n")
        Path("never.py").write_text(PLUGIN)
        return Engine("mine.yaml", category="cabin", overrides={"max_legs": 1}, plugins="never.py")


def test_a_copy_in_another_folder_keeps_the_layers_and_plugins(engine):
    pairing = trip(leg("MAD-BCN", "11 07:00"), leg("BCN-MAD", "11 10:00"))
    copy = pickle.loads(pickle.dumps(engine))
    assert (copy.category, copy.check([pairing])) == ("cabin", engine.check([pairing]))
    assert {violation.rule for violation in copy.check([pairing])[0].violations} == {"max_legs", "never"}


@pytest.mark.parametrize(("file", "more"), [("mine.yaml", "parameters: {max_duties: 2}\n"), ("never.py", "x = 1\n")])
def test_a_copy_refuses_files_that_have_changed(engine, tmp_path, file, more):
    (tmp_path / file).write_text((tmp_path / file).read_text() + more)
    with pytest.raises(InputError, match="give every worker the same files"):
        pickle.loads(pickle.dumps(engine))
