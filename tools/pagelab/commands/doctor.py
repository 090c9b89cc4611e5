"""Check that this machine has what PageLab needs, and boot it once.

It installs nothing. The exit status is 0 if `pagelab run` works.
"""

import argparse
import os
import subprocess
import sys
from typing import NamedTuple

from pagelab import build, machine
from pagelab.errors import UserError

PURPOSES = {
    "base": "building",
    "guest": "the kernel",
    "host": "the host engine",
    "run": "pagelab run",
    "grub": "booting through GRUB",
    "gdb": "make gdb",
    "glibc": "your own C programs",
    "plots": "plots and the report",
}
BUILD_GROUPS = ("base", "guest")
INSTALLED_GROUPS = ("run", "glibc", "plots")


class Package(NamedTuple):
    group: str
    name: str
    sign: str
    state: str


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """There are no flags."""


def survey() -> dict[str, list[Package]]:
    """The packages of tools/packages.txt, by group."""
    environment = {**os.environ, "PYTHON": sys.executable}
    if compiler := build.cross_tool("gcc"):
        environment.setdefault("CROSS", compiler.removesuffix("gcc"))
    command = [str(build.ROOT / "tools/packages.sh"), "list"]
    groups: dict[str, list[Package]] = {}
    for line in subprocess.check_output(command, env=environment, text=True).splitlines():
        package = Package(*line.split())
        group = package.group.rstrip("?")
        if group in INSTALLED_GROUPS or not build.INSTALLED:
            groups.setdefault(group, []).append(package)
    return groups


def report(verdict: str, subject: str, detail: str) -> None:
    print(f"{verdict:9}{subject:23}{detail}".rstrip(), flush=True)


def try_boot() -> tuple[bool, str]:
    try:
        result = machine.run(["echo", "hello"], timeout=60)
    except UserError as error:
        return False, str(error)
    if (result.status, result.stdout) != (0, b"hello\n"):
        return False, f"status {result.status}: {result.stderr.decode(errors='replace').strip()}"
    return True, f"echo ran, with {result.stats['faults']} page faults"


def main(args: argparse.Namespace) -> int:
    missing: dict[str, list[str]] = {}
    for group, packages in survey().items():
        if absent := [package.name for package in packages if package.state == "missing"]:
            missing[group] = absent
        purpose = PURPOSES.get(group, f"make {group}")
        report("missing" if absent else "ok", purpose, " ".join(absent))
    if missing.keys() & {*BUILD_GROUPS, "run"}:
        good, detail = False, "not tried, as packages are missing"
    else:
        good, detail = try_boot()
    report("ok" if good else "FAILED", "boot", detail)
    if missing:
        names = sorted({name for absent in missing.values() for name in absent})
        print(f"\nOn Debian or Ubuntu: sudo apt-get install {' '.join(names)}")
    return 0 if good else 1
