"""Write the Python stubs of the wire contract: `python protos/generate.py [FOLDER]`."""

import re
import sys
import sysconfig
import tempfile
from importlib import resources
from pathlib import Path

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
        ]
        if protoc.main(["protoc", *arguments, *map(str, sorted((PROTOS / PACKAGE).glob("*.proto")))]):
            raise SystemExit(1)
        for stale in target.glob("*_pb2*"):
            stale.unlink()
        for stub in (Path(draft) / PACKAGE).iterdir():
            if "_grpc" not in stub.name or stub.name.startswith("service_"):
                (target / stub.name).write_text(_MODULE.sub("legality.service.v1", stub.read_text("utf-8")), "utf-8")


if __name__ == "__main__":
    generate(Path(sys.argv[1]) if sys.argv[1:] else PROTOS.parent / "legality" / "service" / "v1")
