"""Where the built files are, and bringing them up to date before they are used."""

import fcntl
import functools
import os
import subprocess
import sys
from pathlib import Path

from pagelab.errors import MACHINE_FAILED, UserError

ROOT = Path(__file__).resolve().parents[2]
FOLDER_NAME = os.environ.get("PAGELAB_BUILD", "build")  # the Makefile's BUILD
FOLDER = ROOT / FOLDER_NAME


def is_installed() -> bool:
    """An installed copy has the built files and no sources."""
    return not (ROOT / "Makefile").exists()


def make(*arguments: str) -> int:
    """Runs make in the checkout, leaving standard output to the command that needs the build."""
    outer_make = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL")
    environment = {key: value for key, value in os.environ.items() if key not in outer_make}
    command = ["make", "--silent", f"BUILD={FOLDER_NAME}", *arguments]
    try:
        return subprocess.run(command, cwd=ROOT, env=environment, stdout=2).returncode
    except FileNotFoundError:
        raise UserError("make is not installed", MACHINE_FAILED) from None


@functools.cache
def ensure(*targets: str) -> Path:
    """Builds those that are stale, and returns the build folder.

    Targets are named from that folder, as in ensure("kernel.elf", "user/thrash"). Without any,
    everything is built.
    """
    if is_installed():
        for name in targets:
            if not (FOLDER / name).exists():
                raise UserError(f"{FOLDER / name} is missing: install again", MACHINE_FAILED)
        return FOLDER
    goals = [f"{FOLDER_NAME}/{name}" for name in targets]
    with open(ROOT / "Makefile", "rb") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # two makes at once would write the same files
        if not FOLDER.exists() and os.isatty(2):
            print("pagelab: building for the first time", file=sys.stderr)
        if make(f"--jobs={os.cpu_count() or 1}", *goals) != 0:
            raise UserError("the build failed", MACHINE_FAILED)
    return FOLDER
