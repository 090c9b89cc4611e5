"""Tells, before a boot is spent on it, why a host file cannot run in the guest."""

import shlex
import struct
from pathlib import Path

from pagelab import build
from pagelab.errors import CANNOT_EXECUTE, UserError

HEADER = struct.Struct("<4sBB10xHHIIIIIHHH6x")
SEGMENT = struct.Struct("<8I")
CLASS_32, CLASS_64, LITTLE_ENDIAN = 1, 2, 1
ET_REL, ET_EXEC, ET_DYN = 1, 2, 3
EM_386 = 3
PT_LOAD, PT_INTERP = 1, 3


def objection(image: bytes, name: str) -> str | None:
    """Why the image is not a static i386 executable, or None if it is one."""
    stem = name.removesuffix(".c").removesuffix(".o")
    command = shlex.join([*build.linux_compiler(), "-static", "-o", stem, f"{stem}.c"])
    advice = f"; build it with: {command}"
    if not image.startswith(b"\x7fELF"):
        return "is not an ELF executable" + (advice if name.endswith(".c") else "")
    if len(image) < HEADER.size:
        return "is truncated: it ends inside the ELF header"
    _, width, order, kind, machine, _, _, table, _, _, _, stride, count = HEADER.unpack_from(image)
    if width == CLASS_64:
        return "is a 64-bit program, and PageLab is a 32-bit system" + advice
    if width != CLASS_32:
        return f"is malformed: its ELF class is {width}"
    if order != LITTLE_ENDIAN or machine != EM_386:
        return "is for another processor than the i386" + advice
    if kind == ET_REL:
        return "is an object file that has not been linked" + advice
    if kind not in (ET_EXEC, ET_DYN):
        return f"is malformed: its ELF type is {kind}, which is not an executable's"
    if stride != SEGMENT.size:
        return f"is malformed: its program headers are {stride} bytes each, not {SEGMENT.size}"
    end = table + count * stride
    if end > len(image):
        return "is truncated: it ends before its program headers do"
    segments = list(SEGMENT.iter_unpack(image[table:end]))
    if any(segment[0] == PT_INTERP for segment in segments):
        return "is dynamically linked, and PageLab has no dynamic loader" + advice
    if kind == ET_DYN:
        return "is position-independent, and PageLab loads programs at fixed addresses" + advice
    return segments_objection([s for s in segments if s[0] == PT_LOAD], len(image))


def segments_objection(segments: list[tuple[int, ...]], size: int) -> str | None:
    if not segments:
        return "is malformed: it has no segment to load"
    for _, offset, address, _, file_size, memory_size, _, _ in segments:
        if file_size > memory_size:
            return f"is malformed: the segment at {address:#x} is larger in the file than in memory"
        if file_size and offset + file_size > size:
            return f"is truncated: it has {size} bytes, and a segment ends at {offset + file_size}"
    return None


def check(path: Path, image: bytes) -> None:
    if why := objection(image, path.name):
        raise UserError(f"{path} {why}", CANNOT_EXECUTE)
