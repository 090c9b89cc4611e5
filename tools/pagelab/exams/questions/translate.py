"""Four addresses in four pages, of which one is absent. The offset ends inside a hex digit."""

from pagelab.exams.dice import Dice
from pagelab.exams.question import FAULT, Question, commas, in_order
from pagelab.solve import show

PAGES, PRESENT = 8, 5


def pose(dice: Dice) -> Question:
    size = dice.choice([512, 1024, 2048])
    pages = dice.shuffled(range(1, PAGES))  # an address in page 0 would need no splitting
    frames = dict(zip([0, *pages], dice.sample(range(PAGES, 32), PRESENT)))
    asked = dice.shuffled([*pages[:3], pages[-1]])
    addresses = [hex(page * size + dice.between(0x11, size - 1)) for page in asked]
    question = Question("Translating addresses")
    question.statement.say(f"A process has pages of {show.size(size)}, and this page table. A dash "
                           "means that the page is not present. Give each physical address, or "
                           f"write “{FAULT}”.")
    question.statement.table(
        ["page", *map(str, range(PAGES))],
        [["frame", *(hex(frames[page]) if page in frames else "–" for page in range(PAGES))]])
    table = commas(f"{page}:{frame:#x}" for page, frame in sorted(frames.items()))
    solved = question.solve(f"translate --page-size {size} --table {table} {in_order(addresses)}")
    for address, physical in zip(addresses, solved["physical"]):
        question.ask(f"Virtual address {address}", FAULT if physical is None else hex(physical))
    return question
