"""The references that the kernel sends with record=N (mm/replay/record.c), as a trace file."""

import gzip
import struct
from pathlib import Path
from typing import NamedTuple

MAPPED_PAGES = 6  # the fewest with which every instruction can finish, and so the most exact
PAGE_SIZE = 4096
WORD = struct.Struct("<I")
CHUNK = 1 << 20


class Reference(NamedTuple):
    process: int  # 0 for the first one seen, 1 for the next, and so on
    address: int  # of the page
    is_write: bool

    def line(self) -> bytes:
        """Each process gets 4 GiB of the trace's addresses, so that their pages stay apart."""
        return b"%08x %c\n" % (self.process << 32 | self.address, b"RW"[self.is_write])


class Recording:
    def __init__(self, data: bytes) -> None:
        self.data = data
        words = dict.fromkeys(word for word, in WORD.iter_unpack(data))  # distinct, in order
        self.processes: dict[int, int] = {}
        self.meanings: dict[int, Reference] = {}
        for word in words:
            address, low_bits = word - word % PAGE_SIZE, word % PAGE_SIZE
            process = self.processes.setdefault(low_bits >> 1, len(self.processes))
            self.meanings[word] = Reference(process, address, bool(word & 1))

    def __len__(self) -> int:
        return len(self.data) // WORD.size

    def pages(self) -> int:
        return len({(each.process, each.address) for each in self.meanings.values()})

    def write(self, path: Path, comment: str) -> None:
        """A name that ends in .gz gives a gzipped file."""
        lines = {word: meaning.line() for word, meaning in self.meanings.items()}
        packed = path.suffix == ".gz"
        with gzip.GzipFile(path, "wb", 6, mtime=0) if packed else open(path, "wb") as file:
            file.write(b"# " + comment.encode("unicode_escape") + b"\n")
            for start in range(0, len(self.data), CHUNK):
                words = WORD.iter_unpack(self.data[start:start + CHUNK])
                file.write(b"".join([lines[word] for word, in words]))
