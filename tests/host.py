"""Stand-ins for other hosts, copies of the checkout, and a look at the host's processes."""

import os
import subprocess
import time
from pathlib import Path

import pytest

from pagelab import grub
from pagelab.build import ROOT, find_make

OUTER_MAKE = ("MAKE", "MAKEFLAGS", "MFLAGS", "MAKELEVEL", "PAGELAB_BUILD", "OPTS", "RUN", "FILES")


def environment(**changes):
    """As in a user's own terminal, even under `make test`. None removes a variable.

    What sets compiler flags is kept, or a test would rebuild the files that the others are using.
    """
    merged = {**os.environ, **dict.fromkeys(OUTER_MAKE), **changes}
    return {key: str(value) for key, value in merged.items() if value is not None}


def make(*words, cwd=ROOT, **changes):
    return subprocess.run([find_make(), *map(str, words)], cwd=cwd, env=environment(**changes),
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=600)


def need_grub():
    if not grub.find_tools():
        pytest.skip("GRUB for the PC is absent, as on ARM")


def path_without(folder, *absent):
    """Fills a folder that can stand as the whole PATH. It has no way to install a package."""
    folder.mkdir()
    for place in ("/usr/bin", "/bin"):
        for command in Path(place).iterdir():
            link = folder / command.name
            if command.name not in (*absent, "apt-get", "sudo") and not link.is_symlink():
                link.symlink_to(command)
    return folder


def write_script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return answer


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False
