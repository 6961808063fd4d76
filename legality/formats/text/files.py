"""Reading text however it was saved, and writing it atomically."""

import gc
import glob
import gzip
import io
import os
import re
import secrets
import stat
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import charset_normalizer

from legality.errors import Code
from legality.formats.text.frames import DataFrame, InMemory, from_frame
from legality.formats.text.sizes import most, require_within

FilePath = str | os.PathLike[str]
"""A file's path, as text or as a `pathlib.Path`."""

# Each further code page makes the library misread some files that are sound UTF-8, so others must be named.
_ENCODINGS = ["ascii", "utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
# A short sample, since rows that repeat an accented name look to the library like a wrong decoding.
_DETECTION: dict[str, Any] = {"steps": 1, "chunk_size": 24, "threshold": 0.1, "preemptive_behaviour": False}
_CURE = "save the file as UTF-8, or for a schedule name its code page with --encoding"


def as_path(source: FilePath | DataFrame) -> FilePath:
    """A pandas or Polars frame reads as a CSV file would."""
    if isinstance(source, str | os.PathLike):
        return source
    if not hasattr(source, "iter_rows") and not hasattr(source, "itertuples"):
        raise Code.FILE_UNREADABLE.error(
            f"a {type(source).__name__} cannot be read", "give a path, or a pandas or Polars DataFrame"
        )
    return from_frame(source)


def read_bytes(path: FilePath, largest: int | None = None) -> bytes:
    """What a file holds, gzipped or not. It is opened once, so it may be a pipe."""
    if isinstance(path, InMemory):
        return path.data
    try:
        with Path(path).open("rb") as file:
            packed = file.peek(2)[:2] == b"\x1f\x8b"
            limit = most("bytes") if largest is None else min(largest, most("bytes")) if packed else largest
            size = 0 if packed else os.fstat(file.fileno()).st_size
            data = b"" if size > limit else (gzip.GzipFile(fileobj=file) if packed else file).read(limit + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise Code.FILE_UNREADABLE.error("the gzip file is damaged or cut short", "compress it again", path) from None
    except OSError as error:
        raise Code.FILE_UNREADABLE.error(f"cannot be read ({error.strerror})", "check the path", path) from None
    if (size := max(size, len(data))) > limit:
        if limit != largest:
            require_within(path, "bytes", size)
        raise Code.TOO_LARGE.error(f"the file is over the limit of {limit:,} bytes", "split it", path)
    return data


@contextmanager
def without_collector() -> Iterator[None]:
    """For work that makes many objects and no garbage. Searching them for cycles would take a third of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def ascii_head(data: bytes) -> str:
    """The ASCII among a file's first bytes, by which its format is told before it is decoded."""
    return data[:8192].replace(b"\0", b"").decode("ascii", "ignore")


def decode(path: FilePath, data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, with plain newlines, and its encoding. A code page that was not named is a guess, and is warned of."""
    is_guess = not encoding
    if not encoding:
        if (found := charset_normalizer.from_bytes(data, cp_isolation=_ENCODINGS, **_DETECTION).best()) is None:
            raise Code.ENCODING.error("this is not text in an encoding that can be told", _CURE, path)
        encoding = found.encoding.replace("ascii", "utf-8").replace("_", "-")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise Code.ENCODING.error(f"this is not {encoding.upper()} text", _CURE, f"{path} line {line}") from None
    except (LookupError, UnicodeError):
        cure = "name one such as utf-8, cp1252 or gbk"
        raise Code.ENCODING.error(f"there is no encoding '{encoding}'", cure) from None

    def place(offset: int) -> str:
        return f"{path} line " + str(text.count("\n", 0, offset) + 1)

    if "\0" in text:
        raise Code.ENCODING.error("this is not plain text, as it holds a NUL", _CURE, place(text.index("\0")))
    if is_guess and not encoding.startswith("utf") and (word := re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)):
        problem = f"this is not UTF-8, and was read as {encoding}, giving '{word[0]}'"
        Code.ENCODING.warn(problem, f"if that is wrong, {_CURE}", place(word.start()))
    return io.IncrementalNewlineDecoder(None, translate=True).decode(text.removeprefix("\ufeff"), final=True), encoding


def read_text(path: FilePath, largest: int | None = None) -> str:
    """The text of a file, gzipped or not, with plain newlines."""
    return decode(path, read_bytes(path, largest))[0]


def write_text(path: FilePath, text: str) -> None:
    """Replace a file whole, so that a reader or a crash never meets half of it. Its mode stays.

    Args:
        path: The file to replace.
        text: Its content, which is written in UTF-8.
    """
    write_bytes(path, text.encode("utf-8", "backslashreplace"))


def write_bytes(path: FilePath, data: bytes) -> None:
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            # A device or a pipe cannot be replaced.
            target.write_bytes(data)
            return
        target = target.resolve()
        while not _replaced(target, data):
            pass
        _delete_drafts(target)
    except OSError as error:
        raise Code.FILE_UNWRITABLE.error(f"cannot be written ({error.strerror})", "choose another path", path) from None


def _replaced(target: Path, data: bytes) -> bool:
    """False if another writer of the same file took this one's draft for an abandoned one."""
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}.tmp")
    mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else None
    try:
        with open(draft, "xb", opener=partial(os.open, mode=0o666 if mode is None else mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            # Some file systems have no modes to set.
            with suppress(PermissionError):
                if mode is not None:
                    draft.chmod(mode)
            draft.replace(target)
            return True
        return False
    finally:
        draft.unlink(missing_ok=True)


def _delete_drafts(target: Path) -> None:
    """Those of writers that were killed."""
    with suppress(OSError):
        for draft in target.parent.glob(f".{glob.escape(target.name)}.{'[0-9a-f]' * 8}.tmp"):
            draft.unlink()


def make_folder(path: FilePath) -> None:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Code.FILE_UNWRITABLE.error(
            f"cannot be made a folder ({error.strerror})", "choose another", path
        ) from None
