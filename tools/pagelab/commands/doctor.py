"""Check that this machine has what PageLab needs, and boot it once.

It installs nothing. The exit status is 0 if `pagelab run` works.
"""

import argparse
import os
import subprocess
import sys
from typing import NamedTuple

from pagelab import build, machine, qemu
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
    "labs": "pagelab lab start",
    "browser": "testing the web page",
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
    environment = {**os.environ, "PYTHON": sys.executable, "PAGELAB_BUILD": str(build.FOLDER)}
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


def advise(packages: list[Package]) -> None:
    """An optional package stays out of the command, which would fail where there is no such one."""
    absent = [package for package in packages if package.state != "present"]
    optional = {package.name for package in absent if package.group.endswith("?")}
    too_old = {package.name: package.sign for package in absent if package.state == "too-old"}
    required = {package.name for package in absent} - optional - too_old.keys()
    if absent:
        print()
    for name, sign in too_old.items():
        print(f"This system's package {name} is too old. Get {sign} elsewhere: see docs/setup.md")
    if optional:
        print(f"Optional, and not made for every machine: {' '.join(sorted(optional))}")
    if required:
        print(f"On Debian or Ubuntu: sudo apt-get install {' '.join(sorted(required))}")


def main(args: argparse.Namespace) -> int:
    missing = set()
    groups = survey()
    for group, packages in groups.items():
        if absent := [package.name for package in packages if package.state != "present"]:
            missing.add(group)
        purpose = PURPOSES.get(group, f"make {group}")
        report("missing" if absent else "ok", purpose, " ".join(absent))
    if missing & {*BUILD_GROUPS, "run"}:
        good, detail = False, "not tried, as packages are missing"
    else:
        good, detail = try_boot()
    report("ok" if good else "FAILED", "boot", detail)
    if "run" not in missing and not qemu.is_safe_in_parallel():
        report("note", "several processors", "they take turns on one thread, since in parallel a "
               "QEMU before {}.{} loses writes".format(*qemu.PARALLEL_SINCE))
    advise([package for packages in groups.values() for package in packages])
    return 0 if good else 1
