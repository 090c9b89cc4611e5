"""On every seed, a question is worth asking, as hard as the others, and can be worked by hand.

Where it can, a test works out the answers again from what the sheet prints.
"""

import re
from fractions import Fraction

import pytest

from pagelab import engines, quiz
from pagelab.exams import pages, paper
from pagelab.exams.dice import Dice
from pagelab.exams.judging import RIGHT, judge
from pagelab.exams.roster import Student
from pagelab.solve import KINDS, givens
from pagelab.solve.working import Table


def numbers(question):
    """Those in the statement's sentences and then in the prompts, with sizes in bytes."""
    text = " ".join([*(getattr(block, "text", "") for block in question.statement.blocks),
                     *(part.prompt for part in question.parts)])
    found = re.findall(r"\b(?:0x\w+|\d+(?:,\d{3})*(?: [KM]iB)?)", text)
    return [givens.amount(word.replace(",", "")) for word in found]


def table(question):
    return next(block for block in question.statement.blocks if isinstance(block, Table))


def geometry(question, answers):
    width, page, entry, entries, ways = numbers(question)
    page_bits, flat, levels, tag, reach = map(givens.amount, answers)
    assert (page << page_bits, flat, reach) == (1 << width, entry << page_bits, entries * page)
    assert (page // entry) ** (levels - 1) < 1 << page_bits < (page // entry) ** levels
    assert entries // ways << tag == 1 << page_bits and 2 <= levels <= 4 and tag < page_bits


def access_time(question, answers):
    memory, lookup, levels, hit, target, one_in, ms = numbers(question)
    time, ratio, faulting = (Fraction(answer.strip("ns %")) for answer in answers)
    for percent, total in ((hit, time), (ratio, target)):
        assert total == lookup + memory + Fraction(100 - percent, 100) * levels * memory
    assert time.denominator == ratio.denominator == 1 and time < 1000 and ratio > hit
    assert faulting == memory + Fraction(ms * 10**6 - memory, one_in)


def translate(question, answers):
    size, *addresses = numbers(question)
    frames = [table(question).rows[0][1 + address // size] for address in addresses]
    assert answers == ["fault" if frame == "–" else hex(int(frame, 0) * size + address % size)
                       for frame, address in zip(frames, addresses)]
    assert answers.count("fault") == 1 and size.bit_length() % 4 != 1


def segments(question, answers):
    bases, lengths = ([int(cell) for cell in row[1:]] for row in table(question).rows)
    words = numbers(question)[1:]
    assert answers == [str(bases[n] + offset) if offset < lengths[n] else "fault"
                       for n, offset in zip(words[::2], words[1::2])]
    assert answers.count("fault") == 1 and "overlap" not in question.work.render("text")


def walk(question, answers):
    root, address, page_table, frame = numbers(question)[4:]
    upper, lower = address >> 22, address >> 12 & 1023
    assert [int(answer, 0) for answer in answers] == [
        upper, lower, root + 4 * upper, page_table * 4096 + 4 * lower, frame << 12 | address & 4095]


def fit(question, answers):
    requests = [size // 1024 or size for size in numbers(question)]
    for answer, choose in zip(answers, (lambda fits, key: fits[0], min, max)):
        left = dict(zip("ABCDE", map(int, table(question).rows[0][1:])))
        for request, hole in zip(requests, answer.split(), strict=True):
            assert len(set(left.values())) == len(left)  # no tie
            assert hole == choose([name for name in left if left[name] >= request], key=left.get)
            left[hole] -= request


def victim(question, answers):
    rows = sorted(table(question).rows, key=lambda row: row[1])
    assert answers == [rows[0][0], min(rows, key=lambda row: row[2])[0],
                       *(row[0] for row in rows if row[3:] == ["0", "0"]), rows[2][0]]
    assert [row[3] for row in rows[:3]] == ["1", "1", "0"]


def aging(question, answers):
    uses = [row[1:] for row in table(question).rows]
    assert answers[:-1] == ["0b" + "".join(reversed(row)).ljust(8, "0") for row in uses]
    assert answers[int(answers[-1])] == min(answers[:-1])
    assert uses[int(answers[-1])].count("1") > min(row.count("1") for row in uses)  # not NFU's


def array(question, answers):
    rows, columns, element, page, frames = numbers(question)
    pages = rows * columns * element / page
    assert list(map(int, answers)) == [pages, pages * columns] and frames < pages < 50


def allocation(question, answers):
    *sizes, frames = numbers(question)[3:7]
    assert list(map(int, answers)) == [frames // 3, *(frames * size // 200 for size in sizes)]
    assert sum(sizes) == 200 and "0" not in answers


def colours(question, answers):
    cache, ways, page, *_, first, second = numbers(question)
    count = cache // ways // page
    assert [int(each, 0) for each in answers] == [count, first // page % count,
                                                  second // page % count]


def shape(question):
    """The sheet without its numbers and sizes."""
    page = pages.render("", Student("", "s"), [question], is_key=False).partition("<body>")[2]
    return re.sub(r"0x\w+|–|\d+(,\d{3})*(:w| [KM]iB| bytes)?", "N", page)


def posed(problem, seeds):
    questions = [paper.pose(problem, Dice(b"a test", seed)) for seed in range(seeds)]
    assert len({shape(question) for question in questions}) == 1
    assert len({str([question.statement.blocks, question.parts]) for question in questions}) > (
        0.9 * seeds)
    for question in questions:
        assert all(judge(f"x = {part.answer}", part.answer) == RIGHT for part in question.parts)
    return [(question, [part.answer for part in question.parts]) for question in questions]


@pytest.mark.parametrize("seeds", [5, pytest.param(500, marks=pytest.mark.exams)])
@pytest.mark.parametrize("kind", KINDS)
def test_a_calculation(kind, seeds):
    for question, answers in posed(kind, seeds):
        globals()[kind.replace("-", "_")](question, answers)
        if kind in ("fit", "victim", "allocation", "walk", "translate", "segments"):
            assert len(set(answers)) == len(answers)  # so that one guess cannot earn two marks


@pytest.mark.parametrize("policy, others, seeds", [
    ("clock", ["fifo", "lru"], 3),
    *(pytest.param(*case, marks=pytest.mark.exams) for case in [
        ("clock", ["fifo", "lru", "clock:load=0"], 200), ("lru", ["fifo", "opt"], 200),
        ("ws:window=3", ["ws:window=2", "ws:window=4"], 100)])])
def test_a_replay(policy, others, seeds):
    counts = set()
    for question, answers in posed(f"replay:{policy}", seeds):
        string = engines.References(" ".join(table(question).rows[0][1:]))
        frames = None if "window" in policy else 3
        own, *rest = (result["faults"] for result in
                      engines.sweep([(spec, frames) for spec in (policy, *others)], string))
        assert int(answers[0]) == own and own not in rest
        assert not frames or len(answers[1].split()) == own - frames
        counts.add(own)
    assert max(counts) - min(counts) <= 2


@pytest.mark.exams
@pytest.mark.parametrize("policy", quiz.KINDS)
def test_every_policy_has_a_sheet_whose_lists_can_be_marked(policy):
    for _, (_, second, last, *_) in posed(f"replay:{policy}", 10):
        assert judge(",".join(reversed(last.strip("{}").split())), last) == RIGHT
        assert judge("9, 9", second).mark == 0
