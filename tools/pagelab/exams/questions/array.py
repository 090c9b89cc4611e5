"""A page holds several whole rows, and a column touches more pages than there are frames."""

from pagelab.exams.dice import Dice
from pagelab.exams.question import Question
from pagelab.solve import show


def pose(dice: Dice) -> Question:
    columns, rows_in_page = dice.choice([32, 64, 128]), dice.choice([2, 4, 8])
    rows, frames = rows_in_page * dice.between(11, 49), dice.between(3, 9)
    element = dice.choice([4, 8])
    page = rows_in_page * columns * element
    question = Question("Loops over an array")
    question.statement.say(
        f"An array has {rows} rows and {columns} columns of {element}-byte numbers. It is stored "
        f"row after row, from the start of a page, in pages of {show.size(page)}. It has {frames} "
        "frames to itself, which are empty at first and replaced by LRU. A loop writes each number "
        "once. How many page faults does the array cause?")
    solved = question.solve(f"array --rows {rows} --columns {columns} --page-size {page} "
                            f"--element-size {element} --frames {frames}")
    question.ask("If the loop finishes each row before it starts the next", solved["by_rows"])
    question.ask("If it finishes each column before it starts the next", solved["by_columns"])
    return question
