"""The student's exercise: docs/writing-a-policy.md, followed in a copy of the project."""

import json
import re
import subprocess

import pytest
from scratch import copy_project

from pagelab import build, engines
from pagelab.errors import UserError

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
static struct page *talkative(struct pool *pool)
{
    @PRINTING@
    return pool_advance_hand(pool);
}

POLICY(talkative) = {.name = "talkative", .summary = "", .victim = talkative};
POLICY(nothing) = {.name = "nothing", .summary = "", .victim = nothing};
POLICY(number) = {.name = "number", .summary = "", .victim = number};
POLICY(departed) = {.name = "departed", .summary = "", .victim = departed};
"""
# Each of these links on the host. The comment is a part of the message that its line must get.
SLIPS = """
#include "lib/string.h"
#include "mm/policy/policy.h"
int printf(const char *text, ...), rand(void), abs(int number);
void *malloc(size_t size);

uint32_t history[1 << 20]; // takes 4096 KiB
uint32_t demand; // Declare yours static
uint32_t scaled(uint32_t uses) { return uses * 0.9; } // no floating point
void say(void) { printf("hello"); } // policy_printf
void *more(void) { return malloc(8); } // policy_alloc
int lot(void) { return rand(); } // random_below
int distance(int gap) { return abs(gap); } // cannot use abs
int ones(uint32_t bits) { return __builtin_popcount(bits); } // cannot use __popcount
uint64_t allowed(uint64_t a, uint64_t b) { return memset(history, 0, b) ? a / b : (int)(0.5 * 8); }
"""


def block(language, index=0):
    return re.findall(f"```{language}\n(.*?)```", PAGE, re.DOTALL)[index]


def shell(folder, command):
    return subprocess.run(command, shell=True, cwd=folder, capture_output=True, text=True,
                          stdin=subprocess.DEVNULL, timeout=300)


# One test, as each build of the copy takes seconds.
def test_one_new_file_appears_everywhere_and_mistakes_are_named(tmp_path):
    copy = copy_project(tmp_path / "pagelab")
    (copy / "mm/policy/gclock.c").write_text(block("c"))
    (copy / "mm/policy/mistakes.c").write_text(MISTAKES.replace("@PRINTING@", block("c", 1)))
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

    for command in ("replay --json --engine host", "replay --json --engine kernel", "sweep --csv"):
        result = shell(copy, f"./pagelab {command} --policy talkative --frames 2 a b c")
        assert result.stderr == "time 2: slot 0 has r=1\ntime 2: slot 1 has r=1\n"
        assert "talkative" in result.stdout and "has r=" not in result.stdout
    result = shell(copy, "./pagelab run -o policy=talkative -o frames=16 -- loop pages=16 refs=1")
    assert "slot 1 has r=" in result.stderr and "has r=" not in result.stdout

    (copy / "mm/policy/mistakes.c").write_text(SLIPS)
    sweep, system = (shell(copy, f"./pagelab {command}")
                     for command in ("sweep --policy lru --frames 1 a", "run echo"))
    assert sweep.returncode == system.returncode == 125
    said = re.findall(r"^mm/policy/mistakes.c:(\d+): error: (.*)", sweep.stderr, re.M)
    assert said == re.findall(r"^mm/policy/mistakes.c:(\d+): error: (.*)", system.stderr, re.M)
    wanted = {number: line.partition("// ")[2]
              for number, line in enumerate(SLIPS.splitlines(), 1) if "// " in line}
    assert sorted(int(number) for number, _ in said) == sorted(wanted)
    assert all(wanted[int(number)] in text for number, text in said)

    (copy / "mm/policy/mistakes.c").unlink()
    listing = shell(copy, "./pagelab policies --json").stdout
    names = [policy["name"] for policy in json.loads(listing)]
    assert "gclock" in names and "nothing" not in names


@pytest.mark.parametrize("printed", [b"victim 3\n", b"3\n", b'hand{"faults": 1}\n'])
def test_a_printf_that_no_check_stopped_is_named(printed):
    with pytest.raises(UserError, match="policy_printf"):
        engines.parse(printed)


def test_no_macro_of_the_interface_depends_on_the_name_of_an_argument():
    """A parameter that is also a word of the macro's own, as in `struct page`, is replaced too."""
    headers = [*build.ROOT.glob("mm/policy/**/*.h"), *build.ROOT.glob("lib/*.h")]
    text = "".join(header.read_text() for header in headers).replace("\\\n", " ")
    macros = re.findall(r"^#define (\w+)\((.*?)\)(.*)", text, re.M)
    assert "pool_for_each" in [name for name, _, _ in macros]
    for name, parameters, body in macros:
        own_words = set(re.findall(r"(?:struct |enum |->|\.)(\w+)", body)) - {"member"}
        assert not own_words & set(parameters.split(", ")), name
