"""A short boot that asks the kernel what it makes of some options, as only it knows them all."""

import struct
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from pagelab import boot, qemu
from pagelab.errors import MACHINE_FAILED

EXIT_DEVICE = ["-device", "isa-debug-exit"]  # with it, QEMU fails when the kernel does
SWAP_HEADER_OFFSET, DISK_BYTES, PAGE_BYTES = 1024, 3 * boot.GIB, 4 * boot.KIB


def write_swap_disk(path: Path) -> None:
    """Stands in for the disk of the machine that the options are meant for. It takes no room."""
    with open(path, "wb") as disk:
        disk.seek(SWAP_HEADER_OFFSET)
        disk.write(struct.pack("<II", 1, DISK_BYTES // PAGE_BYTES - 1))  # version, last block
        disk.seek(boot.SWAP_SIGNATURE_OFFSET)
        disk.write(boot.SWAP_SIGNATURE)
        disk.truncate(DISK_BYTES)


def check_options(options: Mapping[str, str]) -> None:
    """Raises the kernel's refusal, if any, and passes on its notes about idle options."""
    audible = {key: value for key, value in options.items() if (key, value) != ("console", "host")}
    with tempfile.TemporaryDirectory(prefix="pagelab-") as name:
        folder = Path(name)
        command = qemu.direct_boot(folder, audible, ["/bin/echo"], {})
        command += ["-serial", "stdio", *EXIT_DEVICE]
        if options.get("swap-device") == "disk":
            write_swap_disk(folder / "disk")
            command += qemu.disk_flags(folder / "disk")
        with qemu.started(command, cwd=folder, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE) as process:
            said = process.communicate()[0].decode(errors="replace").splitlines()
    if process.returncode == MACHINE_FAILED:
        raise boot.refuse("\n".join(said).removeprefix("pagelab: "))
    for line in said:
        if "has no effect" in line:
            print(line, file=sys.stderr)
