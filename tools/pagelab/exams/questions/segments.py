"""A reference to each of four segments, of which one is just past its segment's end."""

from pagelab.exams.dice import Dice
from pagelab.exams.question import FAULT, Question, commas, in_order

SEGMENTS = 4


def pose(dice: Dice) -> Question:
    bases = [1000 * place + dice.between(10, 290, 10)
             for place in dice.sample(range(1, 10), SEGMENTS)]
    lengths = dice.sample(range(120, 700, 10), SEGMENTS)
    order, illegal = dice.shuffled(range(SEGMENTS)), dice.between(0, SEGMENTS - 1)
    references = [(n, lengths[n] if n == illegal else dice.between(101, lengths[n] - 1))
                  for n in order]
    question = Question("Segments")
    question.statement.say("A process has this segment table, in which all numbers are decimal. "
                           f"Offsets start at 0. Give each physical address, or write “{FAULT}”.")
    question.statement.table(["segment", *map(str, range(SEGMENTS))],
                             [["base", *bases], ["length", *lengths]])
    table = commas(f"{base}:{length}" for base, length in zip(bases, lengths))
    words = in_order(f"{number}:{offset}" for number, offset in references)
    solved = question.solve(f"segments --table {table} {words}")
    for (number, offset), physical in zip(references, solved["physical"]):
        question.ask(f"Segment {number}, offset {offset}", FAULT if physical is None else physical)
    return question
