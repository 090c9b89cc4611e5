"""Compressed traces, recognised by their content. The engine names the kinds that are left."""

import contextlib
import io
import os
import stat
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

from pagelab.errors import USAGE, UserError, holding

CHUNK = 1 << 16
HEAD = 10  # bytes, which are enough to tell the kind


class Rejoined(io.RawIOBase):
    """A stream whose first bytes have been read already, as a pipe cannot be wound back."""

    def __init__(self, head: bytes, rest: io.BufferedReader) -> None:
        self.head, self.rest = head, rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data, self.head = self.head[:len(buffer)], self.head[len(buffer):]
        data = data or self.rest.read1(len(buffer))
        buffer[:len(data)] = data
        return len(data)


# Each of these imports its library when it is needed, so that a plain trace waits for none.
def open_gzip(packed: BinaryIO, name: str) -> Any:
    import gzip

    return gzip.open(packed)


def open_xz(packed: BinaryIO, name: str) -> Any:
    import lzma

    return lzma.open(packed)


def open_bzip2(packed: BinaryIO, name: str) -> Any:
    import bz2

    return bz2.open(packed)


@contextlib.contextmanager
def open_zip(packed: BinaryIO, name: str) -> Iterator[Any]:
    """A zip's directory is at its end, so it is copied to where it can be read in any order."""
    import shutil
    import tempfile
    import zipfile

    with tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(packed, copy)
        archive = zipfile.ZipFile(copy)
        files = [each for each in archive.infolist() if not each.is_dir()
                 and not each.filename.startswith("__MACOSX/")  # macOS adds these two
                 and not each.filename.endswith(".DS_Store")]
        names = [each.filename for each in files]
        if {"[Content_Types].xml", "mimetype"} & set(names):
            raise UserError(f"{name} is a spreadsheet or a document; save it as CSV or plain text")
        if len(files) != 1:
            listed = ", ".join(map(repr, names[:3])) + ", ..." * (len(names) > 3)
            raise UserError(f"{name} is a zip archive of {len(files)} files ({listed}); unpack it "
                            "with unzip, and give one of them")
        if files[0].flag_bits & 1:
            raise UserError(f"{name} is a zip archive with a password; unpack it with unzip")
        with archive.open(files[0]) as member:
            yield member


KINDS: dict[str, tuple[int, bytes, Callable[[BinaryIO, str], Any]]] = {
    "gzip": (0, b"\x1f\x8b", open_gzip),
    "xz": (0, b"\xfd7zXZ\0", open_xz),
    "bzip2": (4, b"1AY&SY", open_bzip2),
    "zip": (0, b"PK\3\4", open_zip),
}


def kind_of(head: bytes) -> str | None:
    return next((kind for kind, (offset, magic, _) in KINDS.items()
                 if head.startswith(magic, offset)), None)


def is_plain_file(source: io.BufferedReader) -> bool:
    """Whether the engine can read it for itself."""
    regular = stat.S_ISREG(os.fstat(source.fileno()).st_mode)
    return regular and not kind_of(os.pread(source.fileno(), HEAD, 0))


def chunks(source: io.BufferedReader, name: str) -> Iterator[bytes]:
    head = source.read(HEAD)
    whole = io.BufferedReader(Rejoined(head, source), CHUNK)
    kind = kind_of(head)
    if not kind:
        yield from iter(lambda: whole.read(CHUNK), b"")
        return
    try:
        with holding(f"unpacking {name}", USAGE), KINDS[kind][2](whole, name) as plain:
            while chunk := plain.read(CHUNK):
                yield chunk
    except UserError:
        raise
    except (ImportError, NotImplementedError) as error:
        raise UserError(f"{name} is a {kind} file that Python cannot unpack: {error}") from None
    except Exception as error:  # each library has errors of its own for bad data
        raise UserError(f"{name} is a damaged {kind} file: {error}") from None
