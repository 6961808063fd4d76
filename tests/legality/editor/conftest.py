import pytest

from benchmarks.editor import Editor
from tests.legality.editor.typing_in import LAW


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    editor = Editor(tmp_path_factory.getbasetemp())
    yield editor
    assert editor.quit() == 0


@pytest.fixture
def editor(server):
    yield server
    server.close()
    server.published.clear()


@pytest.fixture
def folder(tmp_path):
    """Its name must be percent-encoded. It holds a small regulator, which compiles sooner than a shipped one."""
    (folder := tmp_path / "règles #1 100%").mkdir()
    (folder / "law.yaml").write_text(LAW)
    return folder
