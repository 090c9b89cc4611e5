"""The student's exercise: docs/writing-a-policy.md, followed in a copy of the project."""

import json
import re
import subprocess

from scratch import copy_project

from pagelab import build

PAGE = (build.ROOT / "docs/writing-a-policy.md").read_text()
MISTAKES = """
#include "mm/policy/policy.h"

static struct page *nothing(struct pool *pool) { return NULL; }
static struct page *number(struct pool *pool) { return (struct page *)0x12345678; }
static struct page *departed(struct pool *pool)
{
    static struct page *first;
    return first = first ? first : pool->slots[0];
}

POLICY(nothing) = {.name = "nothing", .summary = "", .victim = nothing};
POLICY(number) = {.name = "number", .summary = "", .victim = number};
POLICY(departed) = {.name = "departed", .summary = "", .victim = departed};
"""


def block(language):
    return re.search(f"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]


def shell(folder, command):
    return subprocess.run(command, shell=True, cwd=folder, capture_output=True, text=True,
                          stdin=subprocess.DEVNULL, timeout=300)


# One test, as each build of the copy takes seconds.
def test_one_new_file_appears_everywhere_and_mistakes_are_named(tmp_path):
    copy = copy_project(tmp_path / "pagelab")
    (copy / "mm/policy/gclock.c").write_text(block("c"))
    (copy / "mm/policy/mistakes.c").write_text(MISTAKES)
    table, sweep, system = results = [shell(copy, line) for line in block("sh").splitlines()]
    assert [(result.returncode, result.stderr) for result in results] == [(0, "")] * 3
    assert "page b leaves frame 1 to page d" in table.stdout and "a(3)" in table.stdout
    rows = [line.split() for line in sweep.stdout.splitlines()[3:8]]
    assert [row[2] for row in rows] == [row[3] for row in rows] != [row[1] for row in rows]
    assert ":limit=3" in shell(copy, "./pagelab policies").stdout

    for name, engine in [("nothing", "host"), ("number", "host"), ("departed", "host"),
                         ("number", "kernel")]:
        result = shell(copy, f"./pagelab replay --engine {engine} --policy {name} --frames 1 a b c")
        assert result.returncode == 125 and f"policy {name} named" in result.stderr

    (copy / "mm/policy/mistakes.c").unlink()
    listing = shell(copy, "./pagelab policies --json").stdout
    names = [policy["name"] for policy in json.loads(listing)]
    assert "gclock" in names and "nothing" not in names
