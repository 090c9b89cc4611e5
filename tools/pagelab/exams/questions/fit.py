"""Five holes and four requests. All are met, the four fits differ, and no tie decides a choice."""

from collections.abc import Sequence

from pagelab.exams.dice import Dice
from pagelab.exams.question import Question, commas, in_order
from pagelab.solve import show
from pagelab.solve.kinds.fit import RULES, place

NAMES = "ABCDE"


def is_telling(holes: Sequence[int], requests: Sequence[int]) -> bool:
    outcomes = set()
    for rule in RULES:
        placed = list(place(rule, holes, requests))
        if any(each.hole is None or len(set(each.left)) < len(holes) for each in placed):
            return False
        outcomes.add(tuple(each.hole for each in placed))
    return len(outcomes) == len(RULES)


def pose(dice: Dice) -> Question:
    while True:
        holes, requests = dice.sample(range(6, 41), len(NAMES)), dice.sample(range(4, 25), 4)
        if is_telling(holes, requests):
            break
    question = Question("Placing requests in holes")
    question.statement.say("Memory has these holes, in the order of their addresses.")
    question.statement.table(["hole", *NAMES], [["size in KiB", *holes]])
    question.statement.say(
        f"Requests for {show.listed(requests)} KiB arrive in that order. What a request leaves of "
        "a hole keeps its letter, and can be used again. For each rule, start afresh and give the "
        "letters of the holes that the requests get, in order.")
    solved = question.solve(f"fit --holes {commas(holes)} --requests {commas(requests)} "
                            f"--names {commas(NAMES)}")
    hints = {"next": ", which starts at A, and then at the hole that it last used"}
    for rule in RULES:
        question.ask(f"{rule.capitalize()} fit{hints.get(rule, '')}",
                     in_order(NAMES[hole] for hole in solved[rule]))
    return question
