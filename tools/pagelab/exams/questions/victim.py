"""Five pages. Each policy evicts another one, without a tie, and the hand passes two."""

from pagelab.exams.dice import Dice
from pagelab.exams.question import Question, commas, in_order

PAGES = 5


def pose(dice: Dice) -> Question:
    loaded = sorted(dice.sample(range(100, 200), PAGES))
    used = sorted(dice.sample(range(200, 300), PAGES))
    # In the order of loading: (last use, R, M). The pages with R = 1 were used last.
    passed = [(time, 1, m) for time, m in zip(dice.shuffled(used[3:]), dice.shuffled([0, 1]))]
    of_clock, of_nur = dice.shuffled(used[1:3])
    states = [*passed, (of_clock, 0, 1), *dice.shuffled([(of_nur, 0, 0), (used[0], 0, 1)])]
    rows = sorted([page, time, *state] for page, time, state
                  in zip(dice.sample(range(10), PAGES), loaded, states))
    question = Question("Choosing a victim")
    question.statement.say("All frames are full, and a page must go. R is the referenced bit, and "
                           "M the modified bit. Which page does each policy evict?")
    question.statement.table(["page", "loaded at", "last used at", "R", "M"], rows)
    solved = question.solve("victim " + in_order(commas(row).replace(",", ":") for row in rows))
    question.ask("FIFO", solved["fifo"])
    question.ask("LRU", solved["lru"])
    question.ask("Not recently used (NUR, or NRU)", solved["nur"])
    question.ask("Second chance, which looks at the pages in the order of loading", solved["clock"])
    return question
