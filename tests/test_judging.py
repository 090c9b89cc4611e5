"""Answers as students type them. None that could be right is marked wrong."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pagelab.exams.judging import BLANK, judge

# The key's answer: those that are right | wrong | for a person.
CASES = {
    "0x1f": "0x1F; 1FH; 31; 1f; 0X001F; 0x 1f; 1F₁₆; 0b11111; 31.0; ３１; PA = 0x1f; 0x1f = 31"
            " | 0x1e; 30; 0x1fb; page fault | thirty-one; 11111; 31 or 32; 1.20E+05; #N/A; -31",
    "0x2040": "2040; 8256; 8,256; 8 256; 0x0000 2040 | 2041; 0x8256 | 8.256; a=8256, b=1",
    "0xabc": "ABC; abch | 0xabd | dunno; face",
    "13": "13 bits; 0xd; 13.; page 13; 13 page faults; 36 - 23 = 13 | 12; 14 bits | 13,14; 12.5",
    "0": "0; page 0; 0 times | 1 | none",
    "4096": "4K; 2^12; 4,096 | 4000 | 4",
    "4 KiB": "4K; 4096; 4 kB; 4KB; 4096 bytes; 4096B; 2^12; 2**12 B; 2¹²; 0x1000; 4 × 2^10;"
             " 4 kilobytes | 8K; 4 MB; 2048 | 4; 4096 bits; 4.096; 4.096 kB",
    "512 GiB": "0.5 TB; 0,5 TiB; 2^39; 549,755,813,888 | 256G | 5.49756E+11; 550 GB",
    "93 ns": "93 ns; 0.093 us; 0.093µs; .093 μs; 93; 93.0ns; 9.3e-8 s; 93 nanoseconds; ≈ 93 nsec"
             " | 95 ns; 93 us; 88 | 0.093; 92.75 ns; 93 cycles",
    "8199.8 ns": "8.2 us; 8200; 8199,8 ns; 8,199.8; 8.199,8 ns | 9 us; 8000 | 8199; 8,2",
    "95%": "0.95; 95; 95 %; 0,95; 95 percent | 0.9; 0.95%; 96% | 19/20",
    "0b00110000": "00110000; 110000; 0011 0000; 48; 0x30 | 00011000; 49 | 0011000o",
    "fault": "Page Fault; segfault; trap; INVALID; not present; none | 0x4c8; 17 | -; N/A",
    "0 4 1 2": "0,4,1,2; 0 -> 4 -> 1 -> 2; 0412; [0, 4, 1, 2]; 0，4，1，2; pages 0, 4, 1 and 2"
               " | 4 0 1 2; 0 4 1; 0 4 1 2 3 | 412; 2004-01-02; 0 4 1 two",
    "{1 3 4}": "4, 1, 3; {3,4,1}; 134 | 1 3; 1 3 5 | all of them",
    "B C A A": "b,c,a,a; BCAA; holes B C A A | B C A B | 21, 35, 31, 31; 1 2 0 0; none",
}


@pytest.mark.parametrize("answer", CASES)
def test_what_is_right_what_is_wrong_and_what_needs_a_person(answer):
    expected = {typed.strip(): mark for group, mark in zip(CASES[answer].split("|"), (1, 0, None))
                for typed in group.split(";")}
    assert {typed: judge(typed, answer).mark for typed in expected} == expected


def test_a_blank_is_not_a_wrong_answer():
    assert judge("", "13") == judge("-", "13") == BLANK != judge("12", "13")


def test_a_key_that_was_edited_into_nonsense_marks_nobody_wrong():
    assert judge("12", "see notes").mark is None


@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(st.text("0123456789abefhxkmsu ,._^*/=%-+(){}²₂٣", max_size=8), st.sampled_from(list(CASES)))
def test_no_answer_stops_the_marking(typed, answer):
    assert judge(typed, answer).mark in (0, 1, None)
