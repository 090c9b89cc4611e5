"""What the kernel is handed at boot: a command line, archives of files, and enough memory."""

import io
import os
import re
import sys
import tarfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from pagelab import elf
from pagelab.errors import (CANNOT_EXECUTE, MACHINE_FAILED, NO_SUCH_PROGRAM, UserError, describe,
                            holding)

Options = Mapping[str, object] | Iterable[str]  # {"frames": 64}, ["frames=64"] or "frames=64 ..."
Files = Mapping[str, Path | bytes] | Iterable[Path | str]  # by guest name, or by base name

KIB, MIB, GIB = 1 << 10, 1 << 20, 1 << 30
BASE_MEMORY = 192 * MIB  # the kernel with every option at its default
MAX_MEMORY = 3 * GIB
MAX_FILE_BYTES = GIB  # they are in memory twice: in the archive, and unpacked
BYTES_PER_UNIT = {"frames": 4 * KIB, "swap": 1, "store": 1, "huge-pages": 4 * MIB}
MAX_NAME_BYTES = 100  # in a ustar header
BETWEEN_OPTIONS = r"\s+(?=[\w-]+=)"  # -o takes several at once, as OPTS does
SWAP_SIGNATURE, SWAP_SIGNATURE_OFFSET = b"SWAPSPACE2", 4086


def refuse(message: str) -> UserError:
    return UserError(message, MACHINE_FAILED)


def parse_options(options: Options) -> dict[str, str]:
    """Checks only the form. The kernel's table knows the keys and values."""
    if isinstance(options, Mapping):
        return {key: str(value) for key, value in options.items()}
    parsed = {}
    given = options.split() if isinstance(options, str) else options
    words = (word for each in given for word in re.split(BETWEEN_OPTIONS, each.strip()))
    for word in filter(None, words):  # a script's -o "$OPTS" may be empty
        key, equals, value = word.partition("=")
        if not key or not equals:
            raise refuse(f"an option is written KEY=VALUE, as in frames=64, and '{word}' is not")
        parsed[key] = value
    return parsed


def escape(word: str) -> str:
    """Hides from the kernel's splitting, and from GRUB's, all but plain characters."""
    hidden = re.sub(rb"[^\w./=:,+-]", lambda match: b"%%%02X" % match[0][0], os.fsencode(word))
    return hidden.decode() or "%00"


def command_line(options: Mapping[str, str], argv: Sequence[str] = ()) -> str:
    words = [f"{key}={value}" for key, value in options.items()]
    return " ".join(map(escape, [*words, "--", *argv] if argv else words))


def memory_mib(options: Mapping[str, str], archive_bytes: int) -> int:
    """The RAM to give the machine. A value that is not a size is left for the kernel to refuse."""
    asked = 0
    for key, unit in BYTES_PER_UNIT.items():
        if match := re.fullmatch(r"([0-9]{1,20})([KMG]?)", options.get(key, "").upper()):
            asked += int(match[1]) * {"": 1, "K": KIB, "M": MIB, "G": GIB}[match[2]] * unit
    bookkeeping = asked // 25
    return -(-min(BASE_MEMORY + asked + bookkeeping + 2 * archive_bytes, MAX_MEMORY) // MIB)


def processors(options: Mapping[str, str]) -> int:
    """The processors to give the machine. A bad value is left for the kernel to refuse."""
    asked = options.get("cpus", "1").lstrip("0")
    return int(asked) if re.fullmatch("[1-8]", asked) else 1


def read_file(path: Path) -> bytes:
    try:
        with open(path, "rb") as file, holding(path), io.BytesIO() as data:
            size = os.fstat(file.fileno()).st_size  # 0 for a pipe
            while max(size, data.tell()) <= MAX_FILE_BYTES:
                if not data.write(file.read(MIB)):
                    return data.getvalue()
    except OSError as error:
        raise refuse(describe(error)) from None
    raise refuse(f"{path} is too large: the guest's files may take 1 GiB in all")


def add_file(files: dict[str, bytes], name: str, data: bytes) -> None:
    if len(os.fsencode(name)) > MAX_NAME_BYTES:
        raise refuse(f"the name {name} is too long: a guest file's may have {MAX_NAME_BYTES} bytes")
    if files.setdefault(name, data) != data:
        raise refuse(f"two different files would both be called {name} in the guest")
    if sum(map(len, files.values())) > MAX_FILE_BYTES:
        raise refuse(f"no room for {name}: the guest's files may take 1 GiB in all")


def read_files(files: Files) -> dict[str, bytes]:
    """The contents of the files, by their names in the guest."""
    named: Iterable[tuple[str, Path | bytes]] = (
        files.items() if isinstance(files, Mapping) else [(Path(p).name, Path(p)) for p in files]
    )
    contents: dict[str, bytes] = {}
    for name, source in named:
        add_file(contents, name, source if isinstance(source, bytes) else read_file(source))
    return contents


def write_archive(path: Path, files: Mapping[str, bytes]) -> None:
    """No owner or date goes in, so that equal files give an equal boot."""
    with tarfile.open(path, "w", format=tarfile.USTAR_FORMAT) as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size, member.mode = len(data), 0o755
            archive.addfile(member, io.BytesIO(data))


def built_in_programs(archive: Path) -> list[str]:
    with tarfile.open(archive, "r:") as programs:
        return sorted(Path(member.name).name for member in programs if member.isfile())


def advice(program: str, built_in: Sequence[str]) -> str:
    """What someone may have meant by a word that names no program."""
    if re.match(r"[\w-]+=", program):
        return f"; a kernel option is given as -o {program}"
    if program.partition(" ")[0] in built_in:
        return "; give the program and its arguments as separate words"
    return "" if "/" in program else f"; the built-in programs are {', '.join(built_in)}"


def note_hidden_program(program: str, archive: Path) -> None:
    """A student's own sort or matrix is easily taken to be what ran."""
    here = Path(program)
    if here.is_file() and os.access(here, os.X_OK) and program in built_in_programs(archive):
        print(f"pagelab: running the built-in {program}; for the one in this folder, "
              f"give ./{program}", file=sys.stderr)


def place_program(program: str, files: dict[str, bytes], archive: Path) -> str:
    """The guest's path for a built-in name or a host path. A host program joins `files`."""
    built_in = built_in_programs(archive)
    if program.removeprefix("/bin/") in built_in:
        return "/bin/" + program.removeprefix("/bin/")
    path = Path(program)
    if program.removeprefix("./") in files:
        image = files[program.removeprefix("./")]
    elif not program or not path.exists():
        raise UserError(f"{program}: no such program{advice(program, built_in)}", NO_SUCH_PROGRAM)
    elif path.is_dir():
        raise UserError(f"{program} is a folder, not a program", CANNOT_EXECUTE)
    else:
        image = read_file(path)
        add_file(files, path.name, image)
    elf.check(path, image)
    return f"./{path.name}"


def check_swap_disk(path: Path) -> None:
    """The guest overwrites its disk, so only an image that was made for swap is attached."""
    if path.exists() and not (path.is_file() or path.is_block_device()):
        raise refuse(f"{path} is not a disk image")
    try:
        with open(path, "r+b") as disk:
            disk.seek(SWAP_SIGNATURE_OFFSET)
            signature = disk.read(len(SWAP_SIGNATURE))
    except OSError as error:
        raise refuse(describe(error)) from None
    if signature != SWAP_SIGNATURE:
        raise refuse(
            f"{path} has no swap signature for pages of 4 KiB, so it was left untouched; "
            "make a swap image with: truncate -s 64M swap.img && /sbin/mkswap -p 4096 swap.img"
        )
