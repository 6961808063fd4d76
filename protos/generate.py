"""Write the Python stubs of the wire contract, and its comments: `python protos/generate.py [FOLDER]`."""

import json
import re
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from importlib import resources
from pathlib import Path

from google.protobuf.descriptor_pb2 import FileDescriptorSet
from grpc_tools import protoc

PROTOS = Path(__file__).resolve().parent
PACKAGE = Path("dutyline/legality/v1")
# protoc takes a stub's import path from its proto's folder. Only that path is changed, so that the descriptors, and
# with them reflection, keep the file names that callers in other languages see.
_MODULE = re.compile(r"dutyline\.legality\.v1(?= import |\.\w+_pb2)")


def generate(target: Path) -> None:
    scripts = Path(sysconfig.get_path("scripts"))
    with tempfile.TemporaryDirectory() as draft:
        arguments = [
            f"-I{PROTOS}",
            f"-I{resources.files('grpc_tools') / '_proto'}",
            f"--plugin=protoc-gen-mypy={scripts / 'protoc-gen-mypy'}",
            f"--plugin=protoc-gen-mypy_grpc={scripts / 'protoc-gen-mypy_grpc'}",
            f"--python_out={draft}",
            f"--grpc_python_out={draft}",
            f"--mypy_out=quiet:{draft}",
            f"--mypy_grpc_out=quiet,only_sync:{draft}",
            f"--descriptor_set_out={draft}/contract",
            "--include_source_info",
        ]
        if protoc.main(["protoc", *arguments, *map(str, sorted((PROTOS / PACKAGE).glob("*.proto")))]):
            raise SystemExit(1)
        for stale in target.glob("*_pb2*"):
            stale.unlink()
        for stub in (Path(draft) / PACKAGE).iterdir():
            if "_grpc" not in stub.name or stub.name.startswith("service_"):
                (target / stub.name).write_text(_MODULE.sub("legality.service.v1", stub.read_text("utf-8")), "utf-8")
        # The stubs' descriptors have no comments, and a server needs them for its OpenAPI document.
        files = FileDescriptorSet.FromString(Path(draft, "contract").read_bytes()).file
        comments = dict(each for file in files for each in _comments(file))
        (target / "comments.json").write_text(json.dumps(comments, indent=0, sort_keys=True) + "\n", "utf-8")


def _comments(file) -> Iterator[tuple[str, str]]:
    """protoc gives each under a path: the field numbers and indices that lead to its part of the descriptor."""
    for location in file.source_code_info.location:
        text, part, names = " ".join((location.leading_comments + location.trailing_comments).split()), file, []
        if text and len(location.path) % 2 == 0:
            for number, index in zip(location.path[::2], location.path[1::2], strict=True):
                part = getattr(part, part.DESCRIPTOR.fields_by_number[number].name)[index]
                names.append(getattr(part, "name", ""))
            yield ".".join(names), text


if __name__ == "__main__":
    generate(Path(sys.argv[1]) if sys.argv[1:] else PROTOS.parent / "legality" / "service" / "v1")
