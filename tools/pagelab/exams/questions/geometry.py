"""Every size is a power of two, the top table is never full, and the TLB has sets."""

from pagelab.exams.dice import Dice
from pagelab.exams.question import Question
from pagelab.solve import show


def pose(dice: Dice) -> Question:
    while True:
        offset_bits, entry_bits = dice.between(10, 16), dice.between(2, 3)
        address_bits = dice.between(30, 52)
        full_levels, over = divmod(address_bits - offset_bits, offset_bits - entry_bits)
        if over and 1 <= full_levels <= 3:
            break
    page, entry = 1 << offset_bits, 1 << entry_bits
    entries, ways = 1 << dice.between(5, 10), 1 << dice.between(1, 3)
    question = Question("Page tables and the TLB")
    question.statement.say(
        f"A machine has virtual addresses of {address_bits} bits, pages of {show.size(page)} and "
        f"page-table entries of {entry} bytes. Its TLB has {entries} entries, and is {ways}-way "
        "set-associative.")
    solved = question.solve(f"geometry --address-bits {address_bits} --page-size {page} "
                            f"--entry-size {entry} --tlb {entries} --tlb-ways {ways}")
    question.ask("How many bits has a page number?", solved["page_bits"])
    question.ask("How large is a page table of one level for the whole address space?",
                 show.size(solved["flat_table_bytes"]))
    question.ask("How many levels are needed, if every table must fit in one page?",
                 solved["levels"])
    question.ask("How many bits of the page number does a TLB entry keep as its tag?",
                 solved["tlb_tag_bits"])
    question.ask("How much memory can the TLB map at one time?",
                 show.size(solved["tlb_reach_bytes"]))
    return question
