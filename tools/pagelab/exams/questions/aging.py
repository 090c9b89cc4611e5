"""Four pages and five ticks. One counter is lowest, and its page is not the least often used."""

from pagelab.exams.dice import Dice
from pagelab.exams.question import Question, in_order

PAGES, TICKS, WIDTH = 4, 5, 8


def pose(dice: Dice) -> Question:
    while True:
        histories = [f"{bits:0{TICKS}b}" for bits in dice.sample(range(1, 2**TICKS - 1), PAGES)]
        victim = min(histories, key=lambda history: history[::-1])
        if (victim.count("1") > min(history.count("1") for history in histories)
                and all(history != history[::-1] for history in histories)):
            break
    question = Question("Aging")
    question.statement.say(f"The aging algorithm keeps a counter of {WIDTH} bits for each page. "
                           "All start at 0. These are the referenced bits at each tick.")
    question.statement.table(["tick", *map(str, range(1, TICKS + 1))],
                             [[f"page {page}", *bits] for page, bits in enumerate(histories)])
    ticks = in_order("".join(bits) for bits in zip(*histories))
    solved = question.solve(f"aging --width {WIDTH} {ticks}")
    for page, counter in enumerate(solved["counters"]):
        question.ask(f"Page {page}'s counter after the last tick, in binary", f"0b{counter}")
    question.ask("Which page would then be evicted?", solved["victim"])
    return question
