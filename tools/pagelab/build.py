"""Where the built files are, and bringing them up to date before they are used."""

import fcntl
import functools
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from pagelab.errors import MACHINE_FAILED, UserError

ROOT = Path(__file__).resolve().parents[2]
INSTALLED = (ROOT / "installed").exists()  # then there are built files, and no sources
FOLDER_NAME = "build" if INSTALLED else os.environ.get("PAGELAB_BUILD", "build")  # make's BUILD
FOLDER = ROOT / FOLDER_NAME
LINUX_GCC = "i686-linux-gnu-gcc"


def find_command(*names: str) -> str | None:
    """The path of the first of these that is installed."""
    return next((path for name in names if (path := shutil.which(name))), None)


@functools.cache
def cross_tool(name: str) -> str | None:
    """The path of the gcc, nm or other tool with which make builds for the guest."""
    prefix = os.environ.get("CROSS")
    if prefix is None:
        prefix = subprocess.check_output([ROOT / "tools/cross-prefix.sh"], text=True).strip()
    return find_command(prefix + name)


def linux_compiler() -> list[str]:
    """The command that builds a program with Linux's C library for the i386."""
    return ["gcc", "-m32"] if Path(cross_tool("gcc") or "").name == "gcc" else [LINUX_GCC]


@functools.cache
def find_make() -> str:
    """On macOS and BSD, the command called make is too old or not GNU's."""
    for name in (os.environ.get("MAKE", "make"), "gmake", "make"):
        if not (path := shutil.which(name)):
            continue
        said = subprocess.run([path, "--version"], capture_output=True, text=True).stdout
        version = re.match(r"GNU Make (\d+)\.(\d+)", said)
        if version and (int(version[1]), int(version[2])) >= (4, 2):
            return path
    raise UserError("GNU make 4.2 or later is not installed, as make or as gmake", MACHINE_FAILED)


def make(*arguments: str) -> int:
    """Runs make in the checkout, leaving standard output to the command that needs the build."""
    # Of an outer make's flags, keep the variables that it was given, and not its job server.
    variables = f" {os.environ.get('MAKEFLAGS', '')}".partition(" -- ")[2]
    environment = {**os.environ, "MAKEFLAGS": f"-- {variables}", "MAKE": find_make()}
    command = [find_make(), "--silent", f"BUILD={FOLDER_NAME}", *arguments]
    return subprocess.run(command, cwd=ROOT, env=environment, stdout=2).returncode


@functools.cache
def ensure(*targets: str) -> Path:
    """Builds those that are stale, and returns the build folder.

    Targets are named from that folder, as in ensure("kernel.elf", "user/thrash"). Without any,
    everything is built.
    """
    if INSTALLED:
        for name in targets:
            if not (FOLDER / name).exists():
                raise UserError(f"{FOLDER / name} is missing: install again", MACHINE_FAILED)
        return FOLDER
    goals = [f"{FOLDER_NAME}/{name}" for name in targets]
    with open(ROOT / "Makefile", "rb") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # two makes at once would write the same files
        if os.isatty(2) and (absent := [goal for goal in goals if not (ROOT / goal).exists()]):
            print(f"pagelab: building {' '.join(absent)}", file=sys.stderr)
        if make(f"--jobs={os.cpu_count() or 1}", *goals) != 0:
            raise UserError("the build failed", MACHINE_FAILED)
    return FOLDER
