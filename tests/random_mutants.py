"""Makes one-line changes to a copy of the kernel at random, and counts those that the tests catch.

`make random-mutants` runs this. Unlike the bugs of mutants.py, nobody chose these, so their share
says how much the tests miss. docs/testing.md gives the method and its limits.
"""

import argparse
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from scratch import copy_project

from pagelab.build import cross_tool, find_make

FOLDERS = ("kernel", "mm/calls")
# These are about the host's tools, or boot some other kernel than build/kernel.elf.
OTHER_TESTS = """beat_clock bench exam_features exercises gdb install judging lab_grader lab_trees
    layers lib manual mark mistakes other_hosts panics policies questions quiz reader replay_output
    replay_page setup sheet solve sweeps tables trace_forms writing_a_policy"""
# Linking is then quick, and two lines that do the same do not share their instructions.
CFLAGS = "-fno-lto -fno-crossjumping -fno-tree-tail-merge"
NEAR, FAR = 5, 1000  # in lines. One in another file counts as far away

SWAPS = [(" < ", " <= "), (" > ", " >= "), (" == ", " != "), (" && ", " || "), (" + ", " - "),
         (" += ", " -= "), ("MIN(", "MAX("), ("true", "false")]
CHANGES = [  # a pattern, and what takes its place
    *((rf"(?<!\w){re.escape(old)}" if old[0].isalpha() else re.escape(old), new)
      for pair in SWAPS for old, new in (pair, pair[::-1])),
    (r"!(?=[\w(])", ""),
    (r"(?<=\bif \().*(?=\)( \{)?\s*$)", r"false && (\g<0>)"),
    (r"(?<=\bif \().*(?=\)( \{)?\s*$)", r"true || (\g<0>)"),
    (r"(?<=    )(?!return|for |while )[\w*][^ ]*(\(.*\)| [-+|&]?= .*|\+\+|--);", "(void)0;"),
]
NOT_CODE = re.compile(r'/\*.*?\*/|"(\\.|[^"\\])*"|\b(assert|panic)\(.*?;', re.S)


@dataclass(frozen=True)
class Mutant:
    file: str
    number: int
    right: str
    wrong: str


def mutants_by_line(root):
    """A list of the possible changes for each indented line that has any."""
    for path in sorted(path for folder in FOLDERS for path in (root / folder).rglob("*.c")):
        text, file = path.read_text(), str(path.relative_to(root))
        masked = NOT_CODE.sub(lambda match: re.sub(r".", " ", match[0]), text)
        for number, (line, code) in enumerate(zip(text.split("\n"), masked.split("\n")), 1):
            changed = [line[:match.start()] + new.replace(r"\g<0>", line[slice(*match.span())])
                       + line[match.end():]
                       for pattern, new in CHANGES for match in re.finditer(pattern, code)]
            if changed and line.startswith(" "):
                yield [Mutant(file, number, line, wrong) for wrong in changed]


class Copy:
    """A copy of the project, and what its tests reach. One that is there already is used again."""

    def __init__(self, root, selection):
        self.root = root
        if not root.exists():
            shutil.rmtree(copy_project(root) / "build/kernel-obj")
        if not (code := self.compile()):
            sys.exit(f"the kernel in {root} does not build")
        self.unchanged_code = code
        if not (learnt := root / "build/reach.json").exists():
            ignored = [f"--ignore=tests/test_{name}.py" for name in OTHER_TESTS.split()]
            said = self.pytest(f"--learn={learnt}", "-k", selection, *ignored).stdout
            print(said.replace("FAILED", "left out:"), flush=True)
        reach = json.loads(learnt.read_text())
        self.with_code = set(reach["with_code"])
        self.seconds = {test: found["seconds"] for test, found in reach["tests"].items()}
        self.reaching = defaultdict(list)
        for test, found in reach["tests"].items():
            for line in found["lines"]:
                self.reaching[line].append(test)

    def run(self, *command):
        changes = {"EXTRA_CFLAGS": CFLAGS, "CI": "true", "PYTHONPATH": "tools:tests",
                   "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "MAKEFLAGS": "", "COLUMNS": "200"}
        return subprocess.run(command, cwd=self.root, env={**os.environ, **changes},
                              stdin=subprocess.DEVNULL, capture_output=True, text=True)

    def pytest(self, *words):
        return self.run(sys.executable, "-m", "pytest", "-q", "--tb=no", "-rfE", "-preach", *words)

    def compile(self):
        """The kernel's code and data, or None if the compiler has a warning or an error."""
        if self.run(find_make(), "-s", "build/kernel.elf").returncode:
            return None
        self.run(cross_tool("objcopy"), "-Obinary", "build/kernel.elf", "build/kernel.bin")
        return (self.root / "build/kernel.bin").read_bytes()

    def tests_for(self, mutant):
        """Those that reach its line. The first also run lines that few others do, best nearby."""
        # A line that got no instructions of its own goes with the nearest above that did.
        above = (f"{mutant.file}:{number}" for number in range(mutant.number, 0, -1))
        line = next((line for line in above if line in self.with_code), None)
        worth = Counter()
        for other, tests in self.reaching.items():
            file, _, number = other.partition(":")
            if file.startswith(FOLDERS) and number.isdigit():
                distance = abs(int(number) - mutant.number) if file == mutant.file else FAR
                worth.update(dict.fromkeys(tests, 1 / (NEAR + distance) / len(tests) ** 2))
        return sorted(self.reaching.get(line, ()) if line else self.seconds,
                      key=lambda test: -worth[test] / self.seconds[test])

    def first_failure(self, plan):
        """The test and its complaint, or None."""
        (self.root / "build/plan.json").write_text(json.dumps(plan))
        files = sorted({test.partition("::")[0] for test in plan})
        done = self.pytest("-x", "--plan=build/plan.json", *files)
        failure = re.search(r"^(FAILED|ERROR) (\S+::.*)", done.stdout, re.M)
        if done.returncode and not failure:
            sys.exit(f"{done.stdout}{done.stderr}pytest could not run the tests")
        return failure and (max(filter(failure[2].startswith, plan), key=len), failure[2])

    def judge(self, tests, budget):
        """A verdict, and the reason for it."""
        plan = {}
        for test in tests:
            if not plan or sum(plan.values()) + self.seconds[test] <= budget:
                plan[test] = self.seconds[test]
        while failure := plan and self.first_failure(plan):
            test, complaint = failure
            if self.first_failure({test: plan.pop(test)}):  # or else a busy host upset it
                return "caught", complaint
        return "SURVIVED", f"{len(tests)} tests reach it, and {len(plan)} were run"

    def try_out(self, mutant, budget):
        """None for a change that the compiler objects to, or that gives the same instructions."""
        path = self.root / mutant.file
        original = path.read_text()
        lines = original.split("\n")
        lines[mutant.number - 1] = mutant.wrong
        path.write_text("\n".join(lines))
        try:
            if self.compile() in (None, self.unchanged_code):
                return None
            return self.judge(self.tests_for(mutant), budget)
        finally:
            path.write_text(original)


def sample(copy, seed, count, budget):
    chance = random.Random(seed)
    lines = list(mutants_by_line(copy.root))
    chance.shuffle(lines)
    verdicts = Counter()
    while lines and verdicts.total() < count:
        mutant = chance.choice(lines.pop())
        if outcome := copy.try_out(mutant, budget):
            verdict, reason = outcome
            verdicts[verdict] += 1
            print(f"{verdict:9}{mutant.file}:{mutant.number}: {reason}\n"
                  f"  - {mutant.right.strip()}\n  + {mutant.wrong.strip()}", flush=True)
    print(f"{verdicts['caught']} caught, {verdicts['SURVIVED']} survived")


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--seed", default="1")
    parser.add_argument("--count", type=int, default=60, help="how many changes to try")
    parser.add_argument("--budget", type=float, default=20, help="CPU-seconds of tests for each")
    parser.add_argument("--tests", default="", help="learn only these tests, as for pytest -k")
    parser.add_argument("--keep", type=Path, help="a folder for the copy, to use in a later run")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        copy = Copy((given.keep or Path(folder)).resolve() / "pagelab", given.tests)
        sample(copy, given.seed, given.count, given.budget)


if __name__ == "__main__":
    main()
