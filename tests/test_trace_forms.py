"""Trace files that can be read in more than one way, --columns and --base, and archives."""

import bz2
import gzip
import io
import json
import lzma
import random
import re
import tarfile
import zipfile

import pytest
from replays import assert_refused, engine, items, read


def trace(text, *flags):
    return read("--trace=-", *flags, input=text.encode())


@pytest.mark.parametrize("text, flags, expected, remark", [
    ("3 r\n12 w\n3 r", [], "3 12:w 3", "taken as pages"),
    ("W 7\nR 999", [], "7:w 999", "taken as pages"),
    ("3 r\n1a00 w", [], "0 1:w", ""),
    ("3 r\n1a w", [], "0 0:w", "--columns page,access"),
    ("00001000 R\n00002000 W", [], "1 2:w", ""),
    ("READ 1000\nWRITE 2000", [], "1 2:w", "--base 10"),
    ("READ 1000\nWRITE 9000", ["--base=10"], "0 2:w", ""),
    ("100 R\n200 W", ["--page-size=256"], "1 2:w", "--base 10"),
    ("R 1 7000\nW 2 9000", [], "0 0:w", "access,pid,address"),
    ("Page,Op\n1234,r\n77,w", [], "1234 77:w", "--columns page,access"),
    ("Page,Op\n0041f7a0,r", [], "1055", "heading"),
    ("Process ID;Page Number\n1;5\n2;5", [], "1/5 2/5", "--columns pid,page"),
    ("op pc address\nR 0x1000 0x7000", [], "7", "--columns access,_,address"),
    ("time,page,write\n1,5,False\n2,6,True", [], "5 6:w", "--columns _,page,access"),
    ("address\n100\n200", [], "100 200", "give --page-size"),
    ("16916\n62493\n30198\n53683\n16916", [], "16916 62493 30198 53683 16916", "--page-size"),
    ("00001000\n00009000", ["--page-size=4K"], "0 2", "--base 16"),
    ("2\n0x1000 R\n0x2000 W", [], "1 2:w", "2 is taken as the count"),
    ("8\n1\n2\n3\n1\n2\n3\n1\n2", [], "1 2 3 1 2 3 1 2", "8 is taken as the count"),
    ("8\n1\n2\n3\n1\n2\n3\n1\n7", [], "8 1 2 3 1 2 3 1 7", "8 is taken as a reference"),
    ("2\n1 5\n2 5", ["--columns=pid,page"], "1/5 2/5", "2 is taken as the count"),
    ("Trace 1\nP1 5\n01 5\n1 5", ["--columns=pid,page"], "P1/5 1/5 1/5", "heading"),
    ("0 1000\n1 2000\n2 a000 x", ["--columns=access,address"], "1 2:w 10", ""),
    ('"a, ""b""",,5\nc, x ,0x10', ["--columns=_,_,page"], "5 16", ""),
    ("Jan 5,7\n,8", ["--columns=_,page"], "7 8", ""),
    ("a b\t\t7\nc\t5\t8", ["--columns=_,_,page"], "7 8", ""),
    (" S 1000,4\n L 2000,4", ["--columns=access,address", "--base=16"], "1:w 2", ""),
    ("a w\n10 r", ["--columns=page,access", "--base=16"], "10:w 16", ""),
    ("1 9\n2 9\n3 8\n4 8", ["--columns=page"], "1 2 3 4", "no page is ever repeated"),
    (" S 1ffe,4\n L 1ffc,4\nI  2fff,2", [], "1:w 2:w 1 2 3", ""),
    (" L 6,20", ["--page-size=8"], "0 1 2 3", ""),
    (" L ffffffffffffffff,8", [], str(2**52 - 1), ""),
    ("s 0x1ffe 4\nl,0x1ffe,4\nl 1ffe 4", [], "1:w 1 1", ""),
    ("l 0x5000 7\ns 0x5000 8", [], "5 5:w", "what varies in field 3 is ignored"),
    ("40 3 x\n41 1 y", ["--columns=page,count"], "40 41 42 41", ""),
    ("2 W 1fff", ["--columns=count,access,address"], "1:w 2:w", ""),
    ("9W\n4r\n9", [], "9:w 4 9", ""), ("# one line\n9W-4R-9R\n", [], "9:w 4 9", ""),
    ("2\n5\n7\n5\n9\n7\n5", [], "2 5 7 5 9 7 5", "count of references or of frames"),
    ("50\n5\n7\n5\n7\n5", [], "50 5 7 5 7 5", "50 is taken as a reference"),
    ("4096\n0x2000\n4096", ["--page-size=4K"], "1 2 1", "4096 is taken as decimal"),
    ("Page #1 of 2\nVPN;Modified bit\n4;yes\n5;N", [], "4:w 5", "--columns page,access"),
    ("Hit?,PID,Page size,Page,Notes\nno,1,4K,5,a first use\n,2,4K,5", [], "1/5 2/5", "field 1"),
    ("pid page weight\n1 5 9\n2 5 9", [], "1/5 2/5", "--columns pid,page,_"),
    ("Address,Kind\n5000,W\na000,R", [], "5:w 10", "heading"),
    ("Memory address trace\n5000 W\na000 R", [], "5:w 10", "heading"),
])
def test_how_a_file_is_read_and_what_is_said(text, flags, expected, remark):
    result = trace(text, *flags)
    assert items(result) == expected.split()
    assert remark in result.stderr if remark else not result.stderr


def test_the_last_line_can_settle_the_form():
    def faults(last):
        data = b"1 r\n2 r\n" * 50000 + last
        result = engine("replay", "--policy=lru", "--frames=1", "--json", "--trace=-", input=data)
        return json.loads(result.stdout)["faults"]

    assert (faults(b"3 w"), faults(b"a000 w")) == (100001, 2)


@pytest.mark.parametrize("text, flags, expected", [
    ("1 5\n2 5\n1 5\n1 6", [], "1/5 2/5 1/5 1/6"),
    ("P1 5\nP2 5\nP1 5", [], "P1/5 P2/5 P1/5"),
    ("5 0\n6 1\n5 0", [], "5 6:w 5"),
    ("2 415130\n1 41aca0\n0 415134", [], "1045 1050:w 1045"),
    ("1 512 R\n2 1025 W\n1 600 R", ["--page-size=512"], "1/1 2/2:w 1/1"),
    ("10 R 7\n20 W 8\n30 R 7\n40 R 9", [], "7 8:w 7 9"),
    ("0041f7a0\n00007000", [], "1055 7"),
    ("00001000\n0000a000", ["--page-size=4K"], "1 10"),
])
def test_the_first_advice_gives_what_was_meant(text, flags, expected):
    refusal = trace(text, *flags)
    assert refusal.returncode == 2 and "< FILE" not in refusal.stderr
    advised = re.search(r"give ((?:--[\w-]+ [\w,]+ ?)+)", refusal.stderr)[1]
    assert items(trace(text, *flags, *advised.split())) == expected.split()


@pytest.mark.parametrize("text, flags, message", [
    ("0 5\n1 6\n0 7", [], "--columns pid,page. If each line has an access and a page number"),
    ("1 2 3 4 5\n6 7 8 9 1", [], "Name each field in --columns"),
    ("1 2 3 4 5\n6 7", [], "it is a reference string: use - < FILE"),
    ("P1\nP2\nP1", [], "line 1: expected a page number"),
    ("My string\n1 2 3 4", [], "put a # before each line above"),
    ("1,5\n2,,6", ["--columns=pid,page"], "line 2: expected a process id and a page number"),
    ("1,,5", ["--columns=pid,page"], "line 1"),
    ("time,page\n1,x", [], "line 2: expected a page number in field 2"),
    ("1 5\n2 1f", ["--columns=pid,page"], "give --base 16"),
    ("a0 R", ["--columns=address,access", "--base=10"], "a decimal address"),
    ("pid,page,op\n1,4,reed\n2,4,w", [], "line 2: expected a process id, a page number and an"),
    ("pid,page,op\n4,w\n2,4,w", [], "line 2: expected a process id"),
    ("pid,page,note\n1,4,a\n2,x,b", [], "line 3: expected a process id and a page number"),
    ("Page reference string\n7 0 1", [], "reference string: - < FILE"),
    ("1-2-3\n4-5-6", [], "reference string: use - < FILE"),
    ("4 0", ["--columns=page,count"], "a count of 1 or more"),
    ("4 99999999999", ["--columns=page,count"], "at most 50000000 references"),
    ("1", ["--columns=pages"], "not 'pages'"), ("1", ["--columns=lone"], "not 'lone'"),
    ("1", ["--columns=pid"], "exactly one"), ("1", ["--columns=page,address"], "exactly one"),
    ("1", ["--columns=pid,pid,page"], "only one"), ("1", ["--columns=" + "_," * 40], "at most 32"),
])
def test_refusal(text, flags, message):
    assert_refused(trace(text, *flags), message)


@pytest.mark.parametrize("seed", range(25))
def test_any_columns_in_any_order_give_back_what_was_written(seed):
    chance = random.Random(seed)
    place, base = chance.choice(["page", "address"]), chance.choice([10, 16])
    columns = [place, *chance.sample(["access", "pid", "_", "_"], chance.randint(0, 4))]
    chance.shuffle(columns)
    size = chance.choice([100, 512, 4096]) if place == "address" else 1
    accesses = chance.choice(["RW", "ls", "01", "21", ["read", "WRITE"]])
    gap, tail = chance.choice([" ", "\t", ",", " ; "]), ["more"] * chance.randint(0, 2)
    lines, expected = [], []
    for _ in range(30):
        pid, page, write = chance.randrange(3), chance.randrange(40), chance.random() < 0.4
        number = page * size + chance.randrange(size)
        cells = {place: chance.choice([f"{number:x}" if base == 16 else str(number), hex(number)]),
                 "access": accesses[write], "pid": str(pid), "_": chance.choice(["7", "x", "1:2"])}
        lines.append(gap.join([cells[column] for column in columns] + tail))
        expected.append(f"{pid}/" * ("pid" in columns) + str(page)
                        + ":w" * (write and "access" in columns))
    flags = [f"--columns={','.join(columns)}", f"--base={base}"]
    flags += [f"--page-size={size}"] * (place == "address")
    assert items(trace("\n".join(lines), *flags)) == expected


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred():
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("trace"))
    return data.getvalue()


COMMAND = ["replay", "--engine=host", "--policy=lru", "--frames=2", "--json", "--trace"]


@pytest.mark.parametrize("kind, pack", [
    ("gzip", gzip.compress), ("xz", lzma.compress), ("bzip2", bz2.compress),
    ("zip", lambda data: zipped({"a/": "", "a/trace": data, "__MACOSX/a/._trace": "x"})),
])
def test_compression_is_recognised_by_content_and_refused_if_damaged(pagelab, tmp_path, kind, pack):
    path = tmp_path / "trace"
    data = pack(b"0041f7a0 R\n13f5e2c0 W\n" * 10000)
    path.write_bytes(data)
    assert json.loads(pagelab(*COMMAND, path).stdout)["references"] == 20000
    path.write_bytes(data[:-20])
    assert_refused(pagelab(*COMMAND, path), f"{path} is a damaged {kind} file")


@pytest.mark.parametrize("data, message", [
    (zipped({"a": "1", "b": "2"}), "a zip archive of 2 files ('a', 'b')"),
    (zipped({"[Content_Types].xml": "", "xl/a": ""}), "save it as CSV"),
    (zipped({"a.gz": gzip.compress(b"1\n")}), "still compressed"), (tarred(), "a tar archive"),
    (b"\x28\xb5\x2f\xfd\0", "zstd"), (b"7z\xbc\xaf\x27\x1c\0", "a 7z archive"),
    (None, "No such file"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_other_archives_are_named(pagelab, tmp_path, data, message):
    if data:
        (tmp_path / "trace").write_bytes(data)
    assert_refused(pagelab(*COMMAND, tmp_path / "trace"), message)
