"""Reference strings and trace files, as people type and bring them."""

import json
import re
import struct
import subprocess

import pytest
from replays import assert_refused, engine, items, read

ACCESSES = ["1055", "81758:w", "1055", "7:w"]
FORMS = {
    "pages": "1055\n81758:w\n*\n01055\n7:W\n",
    "address first": "0041f7a0 R\n13f5e2c0 W\n0041f000 R\n00007fff W\n",
    "access first": "R 0041f7a0\nW 0x13f5e2c0\nR 0041f000\nW 7000\n",
    "loads": "l 0x0041f7a0 1\ns 0x13f5e2c0 12\nl 0x41f000\ns 0x7000 3\n",
    "lackey": "==9== Lackey\n==9== \nI  0041f7a0,3\n S 13f5e2c0,8\n L 0041f000,4\n M 7000,1\n",
    "lackey -v": "--9-- Options:\nI  0041f7a0,3\n S 13f5e2c0,8\n--9--\n L 0041f000,4\n M 7000,1\n",
    "colons": "I: 0x41f7a0\nW: 0x13f5e2c0\nR: 0x41f000\nW: 0x7000\n",
    "pin": "0x51: R 0x41f7a0\n0x52: W 0x13f5e2c0\n0x53: R 0x41f000 8 0\n0x54: W 0x7000\n#eof\n",
}
SAVINGS = {
    "plain": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cr": lambda text: text.replace("\n", "\r").rstrip().encode(),
    "comments": lambda text: ("# Größe\n\n" + text.replace("\n", " # x\n\n")).encode("latin-1"),
    "case": lambda text: text.swapcase().encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "sheet": lambda text: ("Trace 1;;\n;;\nAddress;R/W\n" + text.replace(" ", ";")).encode(),
    "quoted": lambda text: re.sub(r"\S+", r'"\g<0>"', text).replace(" ", ",").encode(),
}


@pytest.mark.parametrize("text, expected", [
    ("7 0 1", "7 0 1"), ("S={7,0,1}", "7 0 1"), ("[0, 1, 2]", "0 1 2"), ("ω = c a d", "c a d"),
    ("7;0\r\n1\t2", "7 0 1 2"), ("a:w b:R c:W", "a:w b c:w"), ("010 10 08", "10 10 8"),
    ("Reference string: 7, 0, 1.", "7 0 1"), ("<1, 2>", "1 2"), ("(1 → 2->3)", "1 2 3"),
    ("['a', 'b']", "a b"), ("1\u00a02 # two\n3", "1 2 3"), ("0x1f 31", "31 31"),
    ("P1 页 <b> f(x)", "P1 页 <b> f(x)"), ("12", "12"), ("417,", "417"),
    ("18446744073709551615 0", "18446744073709551615 0"), ("a a' b\\", "a a' b"),
    ("{a}{b}.", "a b"), ("‘a b’", "a b"),
    ("4-2-4", "4 2 4"), ("S = {a – b:w – a}.", "a b:w a"), ("1-2-3-\n4-5\n6", "1 2 3 4 5 6"),
    ("page-a page-b", "page-a page-b"), ("a-1\nb-2\nc-3", "a-1 b-2 c-3"), ("my-page", "my-page"),
    ("• 7, 0\n• 1", "7 0 1"), ("- 7, 0\n* 1", "7 0 1"), ("\uf0b7 7 0", "7 0"),
    ("$a, b, a$", "a b a"), ("$7$, $0$", "7 0"), ("$a $b", "$a $b"),
    (r"$\omega = \{1,\, 2, \ldots, 4\}$", "1 2 3 4"), (r"\(7 \to 0\) \top", "7 0 top"),
    ("访问：（７，0、1）。", "7 0 1"), ("序列：A；B：w", "A B:w"), ("9 1, 2, ..., 5 1…3", "9 1 2 3 4 5 1 2 3"),
    ("8, 6, ..., 0", "8 6 4 2 0"), ("1:w .. 3:w", "1:w 2:w 3:w"),
    (r"$x\ y\:P\_1$", "x y P_1"), (r"\mathtt{4, 9}, \textbf{4}:w \\ \hline", "4 9 4:w"),
    (r"\begin{tabular}{ccc} P_{1} & \emph{P_1} & \alpha \end{tabular}", "P_1 P_1 alpha"),
    ("<tr><td>4</td><td class=a><b>P<sub>1</sub></b></td></tr>", "4 P1"), ("a <i>a</i>", "a a"),
    ("`a` **a** _b_ `b c`", "a a b b c"), ("4, 9, and 4.", "4 9 4"), ("x and y", "x y"),
    ("and or and x y", "and or and x y"), ("... 3 4", "3 4"), ("{1, 2, …}", "1 2"),
    ("Find: (a) 9 (b) 4 a", "9 4 a"), ("1. x y\n2. z", "x y z"), ("A) 5 B) 6", "5 6"),
    ("(1) (2) (3)", "1 2 3"), ("(0 1) 2", "0 1 2"), ("(a) b (c) d", "b c d"),
    ("4W 9r 0x1fw", "4:w 9 31:w"), ("**7, 0**", "7 0"), ("a&nbsp;b<br>a", "a b a"),
    (r"{\bf 1} {\tt 2}", "1 2"),
])
def test_string(text, expected):
    assert items(read(text)) == expected.split()


def test_string_options():
    assert items(read("--page-size=100", "0100, 0432, 0101")) == ["1", "4", "1"]
    assert items(read("--page-size=4K", "0x2fff:w 4096")) == ["2:w", "1"]
    assert items(read("--chars", "S=12a:wω 1")) == ["1", "2", "a:w", "ω", "1"]
    assert items(read("-", input="ω = c a\r\n😀 d".encode("utf-16"))) == ["c", "a", "😀", "d"]
    assert items(read("--warmup=100", "100 200")) == ["100", "200"]
    assert items(read("--base=16", "a 10 1F:w")) == ["10", "16", "31:w"]
    assert items(read("--base=16", "--page-size=256", "00AF, 0100")) == ["0", "1"]
    assert items(read("--base=10", "--page-size=256", "0100 0x100 0A5CH")) == ["0", "1", "10"]


@pytest.mark.parametrize("words, message", [
    (["12614512145645"], "--chars"), (["cadbebabcd"], "ambiguous"), (["S={126145}"], "--chars"),
    (["1" * 40], "--chars"), (["--warmup=abcd", "c a"], "the warm-up is ambiguous"),
    (["1 2\n3x"], "line 2, item 3: expected a page number"), (["1 -2"], "found '-2'"),
    (["1.5 2"], "found '1.5'"), (["1 ... ... 5"], "item 2"), (["..."], "no references"),
    (["1. 2. 3. 1."], "found '1.'"),
    (["a:x b"], "with :w or :r"), (["a b c = d"], "found '='"), (["1 " + "9" * 20], "item 2"),
    (["a \x1b[2Jb"], "found '\\x1b[2Jb'"), (["a " + "b" * 65], "at most 64 bytes"),
    (["--page-size=100", "1 a"], "expected an address"), (["{}"], "holds no references"),
    (["--page-size=0", "1 2"], "--page-size must be"), ([], "give a reference string"),
    (["--random=5", "1 2"], "only one of"), (["--frames=0", "1 2"], "--frames must be"),
    (["1-6"], "found '1-6'"), (["1-3-5, 7"], "found '1-3-5'"), (["1 -2 -3"], "found '-2'"),
    (["1, 3, ..., 8"], "even steps"), (["a, b, ..., f"], "item 3"),
    (["1 ... 99999999999"], "at most 50000000"), (["1\n#REF!\n2"], "line 2, item 2"),
    (["--page-size=16", "10 1F"], "give --base 16"), (["--base=8", "1 2"], "10 or 16"),
    (["--columns=page", "1 2"], "goes with --trace"),
])
def test_bad_string(words, message):
    assert_refused(read(*words), message)


def test_a_word_among_numbers_is_pointed_out():
    assert "'then' is taken as a page" in read("1, 2, then 3").stderr


def test_another_way_to_mark_a_write_is_pointed_out():
    for name in ("a(W)", "a^w", "aʷ", "a*"):
        assert f"'{name}' is taken as a page's name" in read(f"a {name} b").stderr
    assert read("a:w aw f(x)").stderr == ""


def test_an_address_without_a_page_size_is_pointed_out():
    assert "'0x1000' is taken as a page number" in read("0x1f 0x1000 0x1004").stderr
    assert read("0x1f 4096").stderr == read("--page-size=4K", "0x1000 0x1004").stderr == ""


@pytest.mark.parametrize("words, remark", [
    (["r1 w2 r1"], "a write to page 2 is 2:w"), (["A-B-C D"], "put spaces or commas"),
    (["A-B"], "put spaces or commas"), (["104 170 73 309"], "give --page-size"),
    (["0100 0432 0100 0100 0432"], "give --page-size"), (["1 ... 4"], "steps of 1 from 1 to 4"),
    (["--page-size=4K", "7 0 1 2"], "leave out --page-size"), (["1 5\n2 5\n1 6"], "--columns"),
    (["--page-size=100", "1,024 2,048"], "'1,024' is taken as two"), (["3\n7 0 1 2"], "a count"),
    (["the string x y x"], "'the' is taken as a page. A label ends in a colon"),
    (["1234 1251 23"], "give --chars"), (["abca bdab"], "give --chars"),
    (["--page-size=4K", "2000 3F00H"], "leave out the space"),
    (["0x8 0x9 10 0x8"], "10 is taken as decimal"), (["1 2 ..."], "taken as no references"),
    (["2\n5\n7\n5\n9\n7\n5"], "or of frames"), (["(1) 2 3"], "parts of a question"),
])
def test_a_string_that_may_mean_something_else_gets_a_note(words, remark):
    result = read(*words)
    assert result.returncode == 0 and remark in result.stderr


@pytest.mark.parametrize("words", [
    ["1 2 3 4 5 6 7 8"], ["7 0 1 2 0\n3 0 4 2 3\n0 3 2 1 2"], ["100 200 101 100 200 101"],
    ["1, 2, ..., 6"], ["--page-size=100", "100,432,101,612"], ["P1 P2 web P1"],
    ["0 0x1f 0x20 0"], ["--chars", "1234 1251"], ["2\n5\n7\n5\n2\n7\n5"],
])
def test_a_plain_string_gets_none(words):
    assert read(*words).stderr == ""


@pytest.mark.parametrize("form", FORMS)
def test_trace_however_it_was_saved(form):
    for name, save in SAVINGS.items():
        result = read("--trace=-", input=save(FORMS[form]))
        assert items(result) == ACCESSES, name
        assert result.stderr.count("is taken as a heading") == (2 if name == "sheet" else 0)
        assert not result.stderr or name == "sheet" or form in ("pages", "loads")  # 01055; 1, 12, 3


def test_trace_options():
    assert items(read("--trace=-", input=b" S 1fff000608,8\n")) == [f"{0x1fff000}:w"]
    assert items(read("--trace=-", "--page-size=256", input=b"1ff R\n200 W\n")) == ["1", "2:w"]
    assert items(read("--trace=-", "--page-size=100", input=b"432\n0x100\n")) == ["4", "2"]


@pytest.mark.parametrize("data, message", [
    (b"1\r\n\r\n2\r\nthree\r\n", "line 4: expected one page number"),
    (b"1\n2 3\n", "line 2"), (b"1\n1000 R\n", "line 2"), (b"1000 R\n1\n", "line 2"),
    (b"1000 R\n2000 X\n", "line 2: expected a hexadecimal address and an access"),
    (b"10zz R\n2000 R\n", "line 1"), (b"R 10zz\n2000 R\n", "line 1"), (b"-1\n2\n", "line 1"),
    (b"page\nNaN\n2\n", "line 2"), (b"page\nabout 1\n2\n", "line 2"), (b"1,234\n", "line 1"),
    ("page\n１\n2\n".encode(), "line 2"), (b"1" * 17 + b" R\n", "line 1"),
    (b"just some words\n", "line 1"), (b"7 0 1 2\n", "- < FILE"), (b"0x10\n", "--page-size"),
    (b"\x7fELF\x01\x00\x00", "binary data. Convert it"), (b"", "holds no references"),
    ("1\n2\n".encode("utf-16")[:-1], "middle of a UTF-16 character"),
    (b"page\n1\n#N/A\n2\n", "line 3"), (b"#DIV/0!\n2\n", "line 1"), (b"1\n2,#REF!\n", "line 2"),
    (b"1 r\n2 w\n3 x\n", "line 3: expected a page number and an access"),
    (b"4\n1 r\n2 w\n", "If line 1 is not a reference"),
])
def test_bad_trace(data, message):
    assert_refused(read("--trace=-", input=data), message)


def test_the_advice_for_a_binary_trace_converts_it():
    records = b"".join(struct.pack("<IQIq", time, page, 4096, -1)
                       for time, page in enumerate([5, 2**40, 5], 70000))
    command = re.search("`(od .*) FILE`", read("--trace=-", input=records).stderr)[1]
    lines = subprocess.run(command.split(), input=records, capture_output=True).stdout
    assert items(read("--trace=-", "--columns=page", input=lines)) == ["5", str(2**40), "5"]


@pytest.mark.parametrize("words, data, expected", [
    (["7 0"], b"", "decimal page numbers"), (["a b"], b"", "page names"),
    (["a 0x1f"], b"", "hexadecimal page numbers and names"),
    (["--chars", "abc"], b"", "page names, one for each character"),
    (["--warmup=a b", "--random=3"], b"", "page numbers drawn from the seed"),
    (["--page-size=100", "104 432"], b"", "decimal addresses, in pages of 100 bytes"),
    (["--trace=-"], b"a000 W", "hexadecimal addresses, in pages of 4096 bytes, from the fields "
                               "address,access"),
    (["--trace=-", "--columns=page"], b"1 x 5\n1 x 6",
     "decimal page numbers; what varies in field 3 is ignored"),
])
def test_the_summary_says_how_the_input_was_read(words, data, expected):
    summary = engine("replay", "--policy=lru", "--frames=2", "--width=200", *words, input=data)
    assert summary.stdout.endswith(f"\nread as      {expected}\n")
    assert json.loads(read(*words, input=data).stdout)["read_as"] == expected


def test_lines_that_straddle_reads():
    text = "".join(f"{i % 1000}\r\n" for i in range(40000))
    for encoding in ("utf-8", "utf-16"):
        assert "line 40001:" in read("--trace=-", input=(text + "x").encode(encoding)).stderr


def test_limits():
    def pack(*words, data=b""):
        return engine("pack", "--policy=lru", "--frames=8", *words, input=data, name="engine")

    pages = "".join(f"{i}\n" for i in range(50001)).encode()
    assert_refused(pack("--trace=-", data=pages), "at most 50000 distinct pages")
    assert_refused(pack("--trace=-", data=b"1\n" * 5000001), "at most 5000000 references")
    for source in ("--trace=-", "-"):
        assert_refused(pack(source, data=b"1 \n" + b"\n#\n" * 5000001), "at most 10000000 blank")
    assert_refused(pack("--random=5000001"), "--engine host takes more")
    assert_refused(read("--random=50000000", "--warmup=1"), "at most 50000000 references")


def test_fuzzed_input():
    result = engine(1, 50000, name="fuzz-reader")
    assert result.returncode == 0, result.stderr
    accepted, refused = map(int, re.findall(r"\d+", result.stdout))
    assert min(accepted, refused) > 2000
