"""Each experiment, at its quick size, shows what the course says; the report works in a browser."""

import argparse
import base64
import csv
import io
import json
import re
import subprocess

import browser
import pytest

from pagelab import experiments
from pagelab.build import ROOT
from pagelab.commands import report
from pagelab.experiments import belady, lab, lifetime, matrix, plots, working_set
from pagelab.experiments.rows import column, groups, least, select

CHECKS = {}


def check(function):
    CHECKS[function.__name__.removeprefix("shows_").replace("_", "-")] = function


def one(rows, **wanted):
    row, = select(rows, **wanted)
    return row


@check
def shows_thrashing(rows):
    (alone, off), (_, on) = groups(rows, "load_control").values()
    assert alone["cpu_percent"] > 90 > 25 > off["cpu_percent"]
    assert on["references_per_ms"] > 2 * off["references_per_ms"]
    assert on["suspensions"] > off["suspensions"] == 0


@check
def shows_policies(rows):
    assert min(column(rows, "times_opt")) == 1
    faults = {(row["program"], row["policy"]): row["faults"] for row in select(rows, frames=48)}
    assert faults["hotcold", "lru"] < faults["hotcold", "fifo"]
    assert faults["loop", "lru"] > faults["loop", "random"]


@check
def shows_belady(rows):
    assert column(select(rows, program="string", policy="fifo"), "faults") == [12, 12, 9, 10, 5]
    rises = {row["policy"]: row["rises"] for row in belady.count_rises(rows)}
    assert rises["lru"] == rises["opt"] == 0 < sum(rises.values())


@check
def shows_working_set(rows):
    sizes = column(select(rows, window_ms=32), "working_set")
    assert 50 <= min(sizes[3:]) <= 60 and 95 <= max(sizes) <= 110
    short, long = working_set.by_window(rows)
    assert short["mean"] < long["mean"]
    assert 200 < len(set(column(select(rows, what="reference"), "page"))) < 215


@check
def shows_lifetime(rows):
    best = least(rows, "cost")
    assert (best["policy"], best["window"]) == ("vmin", lifetime.FAULT_COST / lifetime.FRAME_COST)
    ws, lru = (least(select(rows, policy=policy), "cost") for policy in ("ws", "lru"))
    assert ws["cost"] < lru["cost"]
    assert len(set(column(select(rows, policy="pff"), "faults"))) > 5


@check
def shows_access_time(rows):
    hit, faulting = rows
    assert hit["fault_rate"] == 0 < faulting["fault_rate"]
    assert 100 * hit["measured_ns"] < faulting["formula_ns"] != faulting["measured_ns"]
    assert faulting["measured_ns"] == pytest.approx(faulting["formula_ns"], rel=0.05)


@check
def shows_cleaning(rows):
    assert one(rows, daemon="on", work_us=120)["wait_us"] < 150
    assert one(rows, daemon="off", work_us=120)["wait_us"] > 200
    assert one(rows, daemon="on", work_us=0)["wait_us"] > 180


@check
def shows_prefetch(rows):
    loop, scattered = (column(each, "elapsed_ms") for each in groups(rows, "program").values())
    assert loop[1] < 0.9 * loop[0] and scattered[1] > scattered[0]


@check
def shows_scope(rows):
    local, shared = groups(rows, "scope").values()
    assert shared[1]["modest_faults"] > 1.5 * local[1]["modest_faults"]
    assert local[0]["neighbour_faults"] > 3 * shared[0]["neighbour_faults"]


@check
def shows_bits(rows):
    hardware, emulated = select(rows, frames=96)
    assert emulated["major_faults"] == pytest.approx(hardware["major_faults"], rel=0.05)
    assert emulated["bit_faults"] > hardware["bit_faults"] == 0
    assert emulated["cpu_ms"] > hardware["cpu_ms"]


@check
def shows_matrix(rows):
    by_rows, by_columns = select(rows, frames=48)
    assert by_rows["faults"] < 2.2 * matrix.PAGES
    assert by_columns["faults"] > by_columns["width"] * matrix.PAGES
    assert len(set(column(select(rows, frames=128), "faults"))) == 1


@check
def shows_page_size(rows):
    small, large = rows
    assert small["faults"] - large["faults"] == 256 - 1
    assert large["tlb_misses_per_reference"] < 0.01 and small["tlb_misses_per_reference"] > 0.9
    assert large["held_mib"] - small["held_mib"] == 3


@check
def shows_tlb(rows):
    short, long = (one(rows, what="tlb", page_kib=4, frames=n)["faults"] for n in (32, 128))
    larger = one(rows, what="tlb", page_kib=16, frames=32)["faults"]
    assert short > long and short > larger


@pytest.mark.parametrize("name", experiments.NAMES)
def test_the_textbook_effect_is_measured_and_drawn_with_labels(name, monkeypatch):
    figures, add_legends = [], plots.add_legends
    monkeypatch.setattr(plots, "add_legends", lambda f: (figures.append(f), add_legends(f)))
    experiment = experiments.Experiment(name)
    with lab.opened(quick=True) as bench:
        findings = experiment.perform(bench)
    CHECKS[name](findings.rows)
    for released in ROOT.glob(f"tests/data/version-*/experiments/{name}.csv"):
        assert set(released.read_text().split()[0].split(",")) <= set().union(*findings.rows)
    assert experiment.question.endswith("?") and re.search(r"\d", findings.reading)
    for axes in figures[0].axes:
        assert axes.get_title() and axes.has_data() and len(axes.lines) <= 6
        assert axes.images or axes.get_xlabel() and (axes.patches or axes.get_ylabel())
    assert f"`{name}`" in (ROOT / "docs/experiments.md").read_text()


def test_experiment_writes_a_plot_and_rows_that_their_commands_repeat(pagelab, tmp_path):
    result = pagelab("experiment", "tlb", "--quick", "--output", "new/folder", cwd=tmp_path)
    assert result.returncode == 0 and "new/folder/tlb.png" in result.stdout
    assert (tmp_path / "new/folder/tlb.png").read_bytes().startswith(b"\x89PNG")
    *_, row = csv.DictReader(io.StringIO((tmp_path / "new/folder/tlb.csv").read_text()))
    script = f'pagelab() {{ "$0" "$@"; }}; {row["command"]} --json'
    again = subprocess.run(["sh", "-c", script, ROOT / "pagelab"], cwd=tmp_path, check=True,
                           stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert json.loads(again.stdout.splitlines()[-1])["faults"] == int(row["faults"])


def test_the_report_is_one_offline_page_and_survives_a_failure(tmp_path, monkeypatch, capfd):
    broken = lab.Run("loop '<img src=x onerror=alert(1)>'")
    monkeypatch.setattr(matrix, "measure", lambda bench: bench.run([broken]))
    page = tmp_path / "report.html"
    status = report.main(argparse.Namespace(names=["matrix", "tlb"], output=page, quick=True))
    said = capfd.readouterr().err
    assert status == 125 and "matrix failed" in said and "[2/2] tlb" in said

    with browser.started(tmp_path / "profile") as tab:
        tab.open(page)
        assert [url for url in tab.requests if not url.startswith("data:")] == [page.as_uri()]
        assert tab.evaluate("[...document.images].map(i => i.naturalWidth)") == [1200]
        assert "<img src=x onerror=alert(1)>" in tab.texts("#matrix .failure")[0] and not tab.errors
        assert tab.texts("#tlb .command") == ["pagelab experiment tlb --quick"]
        assert tab.texts("#tlb .question") == [experiments.Experiment("tlb").question]
        assert tab.evaluate("[...document.querySelectorAll('nav a')]"
                            ".map(a => document.querySelector(a.hash).id)") == ["matrix", "tlb"]
        link = tab.evaluate("document.querySelector('a[download]').href")
        rows = csv.DictReader(io.StringIO(base64.b64decode(link.partition(",")[2]).decode()))
        quoted = one(list(rows), what="tlb", page_kib="4", frames="32")
        assert f"misses {int(quoted['faults']):,} times" in tab.texts("#tlb .reading")[0]


@pytest.mark.parametrize("words, complaint", [
    (["experiment", "thrash"], "the experiments are thrashing, policies"),
    (["experiment", "tlb", "--output", "file"], "there is no folder file"),
    (["report", "--output", "none/report.html"], "there is no folder none"),
])
def test_mistakes_are_refused_before_any_run(pagelab, tmp_path, words, complaint):
    (tmp_path / "file").touch()
    result = pagelab(*words, cwd=tmp_path)
    assert result.returncode == 2 and complaint in result.stderr
    assert len(result.stderr.splitlines()) == 1
