"""docs/options.md says what the kernel does."""

import re

import pytest

from pagelab import build

PAGE = (build.ROOT / "docs/options.md").read_text()
OPTIONS, COUNTERS = PAGE.split("## Counters")
ROWS = re.findall(r"^\| `([a-z-]+)` \|(?: `(.*?)`)? \|( yes)? \|", OPTIONS, re.MULTILINE)


def test_the_manual_lists_every_option_with_its_default():
    table = (build.ROOT / "kernel/options/option_table.c").read_text()
    defined = re.findall(r'\{"([a-z-]+)", "(.*?)", .* (LIVE|AT_BOOT),', table)
    assert len(defined) == table.count('{"')
    documented = [(name, value, "LIVE" if live else "AT_BOOT") for name, value, live in ROWS]
    assert sorted(documented) == sorted(defined)


def test_an_unknown_option_is_refused_with_all_the_choices(run):
    result = run("echo", options="frame=10")
    assert result.status == 125
    assert set(result.stderr.decode().split()) >= {name for name, _, _ in ROWS}


def test_the_manual_lists_every_counter(run):
    assert re.findall(r"^\| `(\w+)`", COUNTERS, re.MULTILINE) == list(run("echo").stats)


@pytest.mark.parametrize("idle, cure, note", [
    ("allocation=proportional", "scope=local", "without scope=local"),
    ("allocation=equal", "scope=local", "without scope=local"),
    ("colouring=on cache=32K", "cache-ways=4", "while cache and cache-ways leave only one colour"),
    ("prefetch=17 frames=64", "frames=68", "beyond a quarter of the frames"),
    ("fail-read=9 swap=0", "swap=1M", "with swap=0"),
    ("fail-write=9 swap=0", "swap=1M", "with swap=0"),
])
def test_an_option_with_no_effect_says_so(run, idle, cure, note):
    result = run("echo", options=idle)
    assert result.status == 0
    assert result.stderr.decode() == f"pagelab: {idle.split()[0]} has no effect {note}\n"
    assert run("echo", options=f"{idle} {cure}").stderr == b""


def test_set_says_so_once_and_after_all_its_changes(run):
    steps = ["allocation=proportional scope=local", "scope=global", "daemon=off",
             "allocation=equal"]
    result = run("sh", "-c", "; ".join(f"set {step}" for step in steps))
    assert result.stderr.decode().splitlines() == [
        f"set: allocation={value} has no effect without scope=local"
        for value in ("proportional", "equal")]


def test_events_need_the_launcher(shell):
    assert "events=10 has no effect without the launcher" in shell("events=10").banner
