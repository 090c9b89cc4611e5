"""`pagelab solve`: its answers, its working, the books' conventions, and what it refuses."""

import json
import re

import pytest
from latex import compiled

from pagelab import cli, solve
from pagelab.build import ROOT

EXAMPLES = [(problem["solve"], problem["gives"]) for problem in
            map(json.loads, (ROOT / "tests/data/problems.jsonl").read_text().splitlines())]
PAGES_4K = "geometry --address-bits 32 --page-size 4K"
TLB = "access-time --memory 100ns --tlb-time 20ns"
FAULTS = "access-time --memory 200ns --fault-time 8ms"
WALK = "walk --fields 10,10,12 --entry-size 4 --root 0x5000"
# Each was worked out apart from the code.
VARIATIONS = [
    ("geometry --address-bits 48 --page-size 4KiB --entry-size 8", {"level_bits": [9, 9, 9, 9]}),
    (f"{PAGES_4K} --entry-size 8", {"level_bits": [2, 9, 9]}),
    (f"{PAGES_4K} --entry-size 8 --split even", {"level_bits": [6, 7, 7]}),
    (f"{PAGES_4K} --entry-size 8 --levels 2", {"level_bits": [11, 9]}),
    (f"{PAGES_4K} --entry-size 4 --levels 4", {"level_bits": [5, 5, 5, 5]}),
    (f"{PAGES_4K} --entry-size 4 --mapped 12M", {"mapped_table_bytes": 16384}),
    (f"{PAGES_4K} --physical-bits 26", {"frame_bits": 14, "flat_table_bytes": 2 << 20,
                                        "inverted_table_bytes": 32768}),
    (f"{PAGES_4K} --tlb 48", {"tlb_tag_bits": 20, "tlb_reach_bytes": 196608, "levels": None}),
    (f"{TLB} --tlb-hit 80%", {"access_ns": 140, "unknown": None}),
    (f"{TLB} --tlb-hit 80% --tlb-lookup parallel", {"access_ns": 136}),
    (f"{TLB} --tlb-hit ? --target 0.122us", {"unknown": 0.98, "access_ns": 122}),
    (f"{TLB} --tlb-hit 0.9 --levels ? --target 150", {"unknown": 3}),
    ("access-time --memory 50 --levels 2", {"access_ns": 150}),
    ("access-time --memory ? --tlb-hit 0.5 --target 90ns", {"unknown": 60}),
    (f"{FAULTS} --fault-rate 1/1000 --fault-cost added", {"access_ns": 8200}),
    (f"{FAULTS} --fault-rate ? --target 220ns", {"unknown": 20 / 7999800}),
    (f"{FAULTS} --fault-rate 1e-6 --dirty 0.7 --dirty-fault-time 20ms", {"access_ns": 216.3998}),
    ("translate --page-size 100 --table 1:7,4:- 0104,432 1F4H", {"physical": [704, None, None]}),
    ("segments --table 5200:90 --limit last 0:90 0:91 1:0", {"physical": [5290, None, None]}),
    ("segments --table 0:9,0x800:0x100 --offset-bits 12 0x10ff", {"physical": [0x8ff]}),
    (f"{WALK} --frames - 0xc83a7f4", {"entry_addresses": [20680, None], "physical": None}),
    (f"{WALK} --frames 0x91067,0x2c4025 --entries addresses 0xc83a7f4", {"physical": 2902004}),
    ("walk --fields 2,9,9,12 0xc0201005", {"indexes": [3, 1, 1], "offset": 5}),
    ("fit --holes 100K,500K,200K,300K,600K --requests 212K,417K,112K,426K",
     {"first": [1, 4, 1, None], "best": [3, 1, 2, 4], "worst": [4, 1, 4, None],
      "next": [1, 4, 4, None]}),
    ("fit --holes 10,4,20,18,7,9,12,15,1,1,1,1 --requests 12,10,9", {"best": [6, 0, 5]}),
    ("fit --holes 9,9 --requests 2,2,2 --partitions fixed", {"first": [0, 1, None]}),
    ("fit --holes 9,9 --requests 2,2,2 --next-from following --start 1", {"next": [1, 0, 1]}),
    ("victim a:1:9:1:0 b:3:8:1:0 c:2:7:1:1 --hand b", {"clock": "b", "nur": "a", "lru": "c"}),
    ("aging --width 4 --start 1000,0110 01 00", {"counters": ["0010", "0101"], "victim": 0}),
    ("array --rows 1K --columns 1K --page-size 4K --element-size 4 --frames 1023 --stored columns",
     {"by_rows": 1 << 20, "by_columns": 1024}),
    ("allocation --frames 62 --sizes 10,127 --leftover shared", {"proportional": [5, 57]}),
    ("colours --cache 16K --ways 8 --page-size 4K", {"colours": 1}),
    ("colours --cache 256K --ways 4 --page-size 4K 0x1b5123", {"address_colours": [5]}),
]


@pytest.fixture
def printed(capsys):
    def printed(words, *more):
        assert cli.dispatch(["solve", *words.split(), *more]) == 0
        return capsys.readouterr().out

    return printed


def test_there_is_an_example_of_each_kind():
    assert {words.split()[0] for words, _ in EXAMPLES} == set(solve.KINDS)


@pytest.mark.parametrize("words, gives", EXAMPLES + VARIATIONS)
def test_answers(printed, words, gives):
    fields = json.loads(printed(words, "--json"))
    assert {name: fields.get(name) for name in gives} == gives


def test_the_working_has_the_formula_the_numbers_and_the_bits():
    text = solve.solve(f"{WALK} --frames 0x91,0x2c4 0xc83a7f4".split()).work.render("text")
    assert "| 0000110010 | 0000111010 | 011111110100 |" in text
    assert "= table + index × entry size = 0x5000 + 0x32 × 4 = 0x50c8\n" in text


@pytest.mark.parametrize("words", [words for words, _ in EXAMPLES + VARIATIONS])
def test_each_step_is_true_and_each_convention_names_a_real_flag(words):
    work = solve.solve(words.split()).work
    for block in work.blocks:
        sums = [term.replace("×", "*").replace("^", "**") for term in getattr(block, "terms", ())
                if re.fullmatch(r"(0x[0-9a-f]+|[-+×/^(). 0-9])+", term)]
        sums = [re.sub(r" \(\w+\)$", "", each) for each in sums]  # the same in the other base
        assert all(eval(each) == pytest.approx(eval(sums[0])) for each in sums), block
    text = work.render("text", 1000)
    helped = solve.parser_of(words.split()[0]).format_help()
    assert all(flag in helped for flag in re.findall(r"--[a-z][a-z-]+", text))
    assert text.splitlines()[-1].startswith("Answer: ")


@pytest.mark.parametrize("words, cause", [
    ("", "give a kind of problem: access-time, aging"),
    ("geometry --address-bits 32 --page-size 3000", "power of two"),
    ("geometry --address-bits 10 --page-size 4K", "the offset takes 12"),
    ("geometry --address-bits 9999 --page-size 4K", "from 1 to 128"),
    ("geometry --address-bits 32 --page-size 0", "at least 1"),
    (f"{PAGES_4K} --entry-size 4K", "two entries"),
    (f"{PAGES_4K} --entry-size 1 --physical-bits 30", "cannot hold 18 bits"),
    (f"{PAGES_4K} --entry-size 4 --levels 21", "21 levels"),
    (f"{PAGES_4K} --tlb 64 --tlb-ways 3", "sets of 3 ways"),
    (f"{PAGES_4K} --tlb-ways 4", "needs --tlb"),
    (f"{TLB} --tlb-hit 95", "95%"),
    (f"{TLB} --tlb-hit 1/0", "share from 0 to 1"),
    (TLB, "--tlb-time needs --tlb-hit"),
    (f"{TLB} --tlb-hit ?", "--target"),
    (f"{TLB} --tlb-hit ? --levels ? --target 1us", "only one"),
    (f"{TLB} --tlb-hit ? --target 100ns", "between 120 ns and 220 ns"),
    (f"{TLB} --tlb-hit 1 --levels ? --target 130", "whatever it is"),
    (f"{TLB} --tlb-hit 0.9 --levels ? --target 135", "would have to be 1.5"),
    ("access-time --memory 200ns --fault-time 8 --fault-rate 0.1", "check the units"),
    ("access-time --memory 80kg", "such as 80ns"),
    ("translate --page-size 1K --table 0:1,0:2 5", "page 0 is given twice"),
    ("translate --page-size 1K --table 0=1 5", "PAGE:FRAME"),
    ("translate --page-size 1K --table 0:1 --address-bits 12 0x1000", "12 bits"),
    ("segments --table 0:9 17", "SEGMENT:OFFSET"),
    (f"{WALK} --frames 1 0", "needs 2 numbers"),
    (f"{WALK} --frames 1,2 0x100000000", "32 bits"),
    (f"{WALK} 0", "all of --root"),
    ("fit --holes 4,0 --requests 1", "at least 1"),
    ("victim 0:50:40:1:0", "before it was loaded"),
    ("victim 0:1:2:3:0", "0 or 1"),
    ("aging 101 01", "tick 2 has 2 bits"),
    ("array --rows 1M --columns 1000 --per-page 96 --frames 1", "limit"),
    ("array --rows 4 --columns 4 --frames 1", "--per-page"),
    ("allocation --frames 2 --sizes 1,2,3", "3 processes"),
    ("colours --cache 1M --ways 3 --page-size 4K", "3 equal ways"),
])
def test_bad_givens_are_refused_with_their_cause(capsys, words, cause):
    with pytest.raises((SystemExit, cli.UserError)) as refusal:
        cli.dispatch(["solve", *words.split()])
    output = capsys.readouterr()
    assert cause in f"{refusal.value} {output.err}" and not output.out


def test_a_wide_table_goes_on_below(printed, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    lines = printed("aging 1000001").splitlines()
    values = [word for line in lines if line.startswith("value") for word in line.split()[1:]]
    assert max(map(len, lines)) <= 40 and values == "128 0 0 0 0 0 128".split()


def test_the_launcher_prints_markdown(pagelab):
    done = pagelab("solve", *EXAMPLES[3][0].split(), "--format", "markdown")
    assert done.returncode == 0 and "| 11        | 011110000  |" in done.stdout


@pytest.mark.exams
def test_every_working_compiles_as_latex_and_fits_the_page(printed, tmp_path):
    fragments = [printed(words, "--format", "latex") for words, _ in EXAMPLES + VARIATIONS]
    assert "U+" not in "".join(fragments)
    log = compiled("\n".join(fragments), tmp_path)
    assert all(float(over) < 30 for over in re.findall(r"Overfull .hbox \(([\d.]+)pt", log))


def test_the_manuals_example_is_real(printed, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    page = (ROOT / "docs/solve.md").read_text()
    words, shown = re.search(r"```console\n\$ ./pagelab solve (.*?)\n(.*?)```", page, re.S).groups()
    assert printed(words) == shown
