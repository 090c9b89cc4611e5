"""The x86's two levels. Each index has more than one hex digit, and the two differ."""

from pagelab.exams.dice import Dice
from pagelab.exams.question import Question


def pose(dice: Dice) -> Question:
    upper, lower = dice.sample(range(0x41, 0x300), 2)
    address = upper << 22 | lower << 12 | dice.between(0x101, 0xfff)
    root, table, frame = dice.sample(range(0x101, 0x1000), 3)
    question = Question("Two levels of page tables")
    question.statement.say(
        "From the top, a virtual address has 10 bits of index into the page directory, 10 bits of "
        "index into a page table, and 12 bits of offset. An entry has 4 bytes. The directory "
        f"starts at physical address {root << 12:#x}.")
    question.statement.say(
        f"A program reads virtual address {address:#010x}. The directory's entry for it holds "
        f"frame number {table:#x}, and the page table's entry holds frame number {frame:#x}.")
    solved = question.solve(f"walk --fields 10,10,12 --entry-size 4 --root {root << 12:#x} "
                            f"--frames {table:#x},{frame:#x} {address:#x}")
    names = ("directory", "page table")
    for name, index in zip(names, solved["indexes"]):
        question.ask(f"What is the index into the {name}?", hex(index))
    for name, entry in zip(names, solved["entry_addresses"]):
        question.ask(f"At what physical address is the {name}'s entry?", hex(entry))
    question.ask("What physical address does the program read?", hex(solved["physical"]))
    return question
