"""`solver examples`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from legality.errors import Code
from legality.files import read_text, write_text
from legality.terminal import plain

_PACKAGE = Path(__file__).parent.parent
# A wheel holds the examples inside the package, and a checkout holds them beside it.
SHIPPED = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent / "examples"
_PATTERNS = ("week.csv", "fleets.*", "agreement/*.*", "cabin/*.*", "day/*.*", "papers/*.*", "rosters/*.*")


def examples(folder: Annotated[Path, Argument(metavar="FOLDER", help="Where to put them.")] = Path("examples")) -> None:
    """Copy out the example schedules, rosters and rules that the manual uses. No file of yours is replaced.

    Example: solver examples
    """
    sources = [source for pattern in _PATTERNS for source in sorted(SHIPPED.glob(pattern))]
    copies = {folder / source.relative_to(SHIPPED): read_text(source) for source in sources}
    if own := [path for path, text in copies.items() if path.exists() and read_text(path) != text]:
        raise Code.WOULD_OVERWRITE.error("it exists, and differs from the example", "name another folder", own[0])
    for path, text in copies.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise Code.FILE_UNWRITABLE.error(
                f"cannot be made ({error.strerror})", "name another folder", path.parent
            ) from None
        if not path.exists():
            write_text(path, text)
    print(f"{len(copies)} files are in {plain(folder)}")
