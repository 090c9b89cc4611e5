"""A pytest plugin for random_mutants.py. It learns which tests reach which lines of the kernel,
and later runs a chosen list of them.

QEMU translates each block of instructions just before it first runs, and can log that. So the
kernel needs no counters: a script that stands in for QEMU asks for the log.
"""

import json
import os
import re
import shutil
import signal
import subprocess
from collections import defaultdict
from pathlib import Path

import pytest
from host import write_script

from pagelab import build, qemu

KERNEL_CODE = "0xc0100000..0xc03fffff"  # see linker.ld
LOG_FLAGS = f"-d in_asm -dfilter {KERNEL_CODE}"
REAL_QEMU = shutil.which(qemu.PROGRAM)
LONGEST_BOOT = 10  # CPU-seconds. A test with a longer one fails, and so is left out


def pytest_addoption(parser):
    parser.addoption("--learn", type=Path, help="write here what each passing test reaches")
    parser.addoption("--plan", type=Path, help="run these tests, in order: {test: CPU-seconds}")


def pytest_configure(config):
    if output := config.getoption("learn"):
        config.pluginmanager.register(Learner(output))
    if plan := config.getoption("plan"):
        config.pluginmanager.register(Follower(json.loads(plan.read_text())))


def stand_in_for_qemu(seconds, flags=""):
    """The limit is on CPU time, so that a busy host is not taken for a kernel that hangs."""
    folder = build.FOLDER / "stand-in"
    folder.mkdir(exist_ok=True)
    write_script(folder / qemu.PROGRAM, f'ulimit -t {seconds}; exec {REAL_QEMU} {flags} "$@"')
    if str(folder) not in os.environ["PATH"]:
        os.environ["PATH"] = f"{folder}:{os.environ['PATH']}"


def lines_by_address(kernel):
    """The lines, as "FILE:N", of each instruction. An inlined one also has its callers' lines."""
    code = subprocess.check_output([build.cross_tool("objdump"), "-d", kernel], text=True)
    answer = subprocess.check_output(
        [build.cross_tool("addr2line"), "--addresses", "--inlines", "-e", kernel], text=True,
        input="\n".join(re.findall(r"^([0-9a-f]{8}):", code, re.M)))
    lines = defaultdict(set)
    for place in answer.splitlines():
        if place.startswith("0x"):
            address = place
        else:
            lines[address].add(os.path.relpath(place.partition(" (")[0], build.ROOT))
    return lines


class Learner:
    def __init__(self, output):
        self.output, self.logs = output, build.FOLDER / "translated"
        self.lines = lines_by_address(build.FOLDER / qemu.KERNEL)
        self.tests, self.failed = {}, set()
        self.logs.mkdir(exist_ok=True)
        stand_in_for_qemu(LONGEST_BOOT, f"{LOG_FLAGS} -D {self.logs}/%d")

    def take_addresses(self):
        addresses = set()
        for log in self.logs.iterdir():
            addresses.update(re.findall(r"^0x[0-9a-f]{8}", log.read_text(errors="replace"), re.M))
            log.unlink()
        return addresses

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_protocol(self, item):
        before = sum(os.times()[:4])
        yield
        seconds = sum(os.times()[:4]) - before
        lines = {line for address in self.take_addresses() for line in self.lines.get(address, ())}
        if lines and item.nodeid not in self.failed:
            self.tests[item.nodeid] = {"seconds": seconds, "lines": sorted(lines)}

    def pytest_runtest_logreport(self, report):
        if report.failed:
            self.failed.add(report.nodeid)

    def pytest_sessionfinish(self):
        with_code = sorted(set().union(*self.lines.values()))
        self.output.write_text(json.dumps({"with_code": with_code, "tests": self.tests}))


class Follower:
    def __init__(self, plan):
        self.plan = plan

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items):
        by_name = {item.nodeid: item for item in items}
        items[:] = [by_name[name] for name in self.plan]

    def pytest_runtest_setup(self, item):
        seconds = self.plan[item.nodeid]
        stand_in_for_qemu(round(2 + 3 * seconds))
        # A kernel that hangs in real time uses no CPU time.
        signal.signal(signal.SIGALRM, lambda *_: pytest.fail("it hangs"))
        signal.alarm(round(15 + 10 * seconds))
