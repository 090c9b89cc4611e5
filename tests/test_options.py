"""docs/options.md says what the kernel does."""

import re

from pagelab import build

PAGE = (build.ROOT / "docs/options.md").read_text()
OPTIONS, COUNTERS = PAGE.split("## Counters")
ROWS = re.findall(r"^\| `([a-z-]+)` \|(?: `(.*?)`)? \|( yes)? \|", OPTIONS, re.MULTILINE)


def test_the_manual_lists_every_option_with_its_default():
    table = (build.ROOT / "kernel/option_table.c").read_text()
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
