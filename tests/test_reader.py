"""Reference strings and trace files, as people type and bring them."""

import gzip
import json
import re

import pytest
from replays import engine

ACCESSES = ["1055", "81758:w", "1055", "7:w"]
FORMS = {
    "pages": "1055\n81758:w\n*\n01055\n7:W\n",
    "address first": "0041f7a0 R\n13f5e2c0 W\n0041f000 R\n00007fff W\n",
    "access first": "R 0041f7a0\nW 0x13f5e2c0\nR 0041f000\nW 7000\n",
    "loads": "l 0x0041f7a0 1\ns 0x13f5e2c0 12\nl 0x41f000\ns 0x7000 3\n",
    "lackey": "==9== Lackey\n==9== \nI  0041f7a0,3\n S 13f5e2c0,8\n L 0041f000,4\n M 7000,1\n",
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


def read(*words, input=b""):
    return engine("replay", "--policy=fifo", "--frames=1", "--json", "--explain", *words,
                  input=input)


def items(result):
    assert result.returncode == 0, result.stderr
    return [step["page"] + ":w" * step["write"] for step in json.loads(result.stdout)["steps"]]


def assert_refused(result, message):
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize("text, expected", [
    ("7 0 1", "7 0 1"), ("S={7,0,1}", "7 0 1"), ("[0, 1, 2]", "0 1 2"), ("ω = c a d", "c a d"),
    ("7;0\r\n1\t2", "7 0 1 2"), ("a:w b:R c:W", "a:w b c:w"), ("010 10 08", "10 10 8"),
    ("Reference string: 7, 0, 1.", "7 0 1"), ("<1, 2>", "1 2"), ("(1 → 2->3)", "1 2 3"),
    ("['a', 'b']", "a b"), ("1\u00a02 # two\n3", "1 2 3"), ("0x1f 31", "31 31"),
    ("P1 页 <b>x</b> f(x)", "P1 页 <b>x</b> f(x)"), ("12", "12"), ("417,", "417"),
    ("18446744073709551615 0", "18446744073709551615 0"), ("a a' b\\", "a a' b\\"),
    ("{a}{b}.", "a b"), ("‘a b’", "a b"),
])
def test_string(text, expected):
    assert items(read(text)) == expected.split()


def test_string_options():
    assert items(read("--page-size=100", "0100, 0432, 0101")) == ["1", "4", "1"]
    assert items(read("--page-size=4K", "0x2fff:w 4096")) == ["2:w", "1"]
    assert items(read("--chars", "S=12a:wω 1")) == ["1", "2", "a:w", "ω", "1"]
    assert items(read("-", input="ω = c a\r\n😀 d".encode("utf-16"))) == ["c", "a", "😀", "d"]
    assert items(read("--warmup=100", "100 200")) == ["100", "200"]


@pytest.mark.parametrize("words, message", [
    (["12614512145645"], "--chars"), (["cadbebabcd"], "ambiguous"), (["S={126145}"], "--chars"),
    (["1" * 40], "--chars"), (["--warmup=abcd", "c a"], "the warm-up is ambiguous"),
    (["1 2\n3x"], "line 2, item 3: expected a page number"), (["1 -2"], "found '-2'"),
    (["1.5 2"], "found '1.5'"), (["1 2 ..."], "item 3"), (["1 2 …"], "item 3"),
    (["a:x b"], "with :w or :r"), (["a b c = d"], "found '='"), (["1 " + "9" * 20], "item 2"),
    (["a \x1b[2Jb"], "found '\\x1b[2Jb'"), (["a " + "b" * 65], "at most 64 bytes"),
    (["--page-size=100", "1 a"], "expected an address"), (["{}"], "holds no references"),
    (["--page-size=0", "1 2"], "--page-size must be"), ([], "give a reference string"),
    (["--random=5", "1 2"], "only one of"), (["--frames=0", "1 2"], "--frames must be"),
])
def test_bad_string(words, message):
    assert_refused(read(*words), message)


def test_a_word_among_numbers_is_pointed_out():
    assert "'and' is taken as a page" in read("1, 2, and 3").stderr


def test_another_way_to_mark_a_write_is_pointed_out():
    for name in ("a(W)", "a^w", "aʷ", "a*"):
        assert f"'{name}' is taken as a page's name" in read(f"a {name} b").stderr
    assert read("a:w aw f(x)").stderr == ""


def test_an_address_without_a_page_size_is_pointed_out():
    assert "'0x1000' is taken as a page number" in read("0x1f 0x1000 0x1004").stderr
    assert read("0x1f 4096").stderr == read("--page-size=4K", "0x1000 0x1004").stderr == ""


@pytest.mark.parametrize("form", FORMS)
def test_trace_however_it_was_saved(form):
    for name, save in SAVINGS.items():
        result = read("--trace=-", input=save(FORMS[form]))
        assert items(result) == ACCESSES, name
        assert result.stderr.count("is taken as a heading") == (2 if name == "sheet" else 0)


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
    (b"\x7fELF\x01\x00\x00", "binary data"), (b"", "holds no references"),
    ("1\n2\n".encode("utf-16")[:-1], "middle of a UTF-16 character"),
])
def test_bad_trace(data, message):
    assert_refused(read("--trace=-", input=data), message)


def test_lines_that_straddle_reads():
    text = "".join(f"{i % 1000}\r\n" for i in range(40000))
    for encoding in ("utf-8", "utf-16"):
        assert "line 40001:" in read("--trace=-", input=(text + "x").encode(encoding)).stderr


def test_gzip_is_recognised_by_content_and_refused_if_damaged(pagelab, tmp_path):
    path = tmp_path / "trace"
    command = ["replay", "--engine=host", "--policy=lru", "--frames=2", "--json", "--trace", path]
    data = gzip.compress(FORMS["lackey"].encode() * 5000)
    path.write_bytes(data)
    assert json.loads(pagelab(*command).stdout)["references"] == 20000
    path.write_bytes(data[:-20])
    assert_refused(pagelab(*command), f"{path} is a damaged gzip file")
    path.unlink()
    assert_refused(pagelab(*command), f"{path}: No such file")


def test_limits():
    def pack(*words, data=b""):
        return engine("pack", "--policy=lru", "--frames=8", *words, input=data, name="engine")

    pages = "".join(f"{i}\n" for i in range(50001)).encode()
    assert_refused(pack("--trace=-", data=pages), "at most 50000 distinct pages")
    assert_refused(pack("--trace=-", data=b"1\n" * 5000001), "at most 5000000 references")
    assert_refused(pack("--random=5000001"), "--engine host takes more")
    assert_refused(read("--random=50000000", "--warmup=1"), "at most 50000000 references")


def test_fuzzed_input():
    result = engine(1, 50000, name="fuzz-reader")
    assert result.returncode == 0, result.stderr
    accepted, refused = map(int, re.findall(r"\d+", result.stdout))
    assert min(accepted, refused) > 2000
