"""From 32 to 128 colours, so that a colour is never just one hex digit of the address."""

from pagelab.exams.dice import Dice
from pagelab.exams.question import Question, in_order
from pagelab.solve import show

PAGE_SIZE = 4096


def pose(dice: Dice) -> Question:
    colours, ways = 1 << dice.between(5, 7), 1 << dice.between(1, 4)
    frames = [dice.between(0x101, 0x1ff, 2) * colours + colour
              for colour in dice.sample(range(17, colours), 2)]
    addresses = [hex(frame * PAGE_SIZE + dice.between(1, PAGE_SIZE - 1)) for frame in frames]
    cache = colours * ways * PAGE_SIZE
    question = Question("Page colours")
    question.statement.say(
        f"A physically indexed cache of {show.size(cache)} is {ways}-way set-associative. Pages "
        f"have {show.size(PAGE_SIZE)}. Frames that use the same sets of the cache have the same "
        "colour. Frame 0 has colour 0, frame 1 has colour 1, and so on.")
    solved = question.solve(f"colours --cache {cache} --ways {ways} --page-size {PAGE_SIZE} "
                            f"{in_order(addresses)}")
    question.ask("How many colours are there?", solved["colours"])
    for address, colour in zip(addresses, solved["address_colours"]):
        question.ask(f"What is the colour of physical address {address}?", hex(colour))
    return question
