"""Three processes of 200 pages in all. No share is whole, and all four answers differ."""

from pagelab.exams.dice import Dice
from pagelab.exams.question import Question, commas
from pagelab.solve import show

TOTAL = 200


def pose(dice: Dice) -> Question:
    while True:
        frames, sizes = dice.between(41, 99), dice.sample(range(15, 90, 5), 2)
        sizes = dice.shuffled([*sizes, TOTAL - sum(sizes)])
        shares = [divmod(frames, len(sizes)), *(divmod(frames * size, TOTAL) for size in sizes)]
        if all(over for _, over in shares) and len({whole for whole, _ in shares}) == len(shares):
            break
    question = Question("Sharing the frames")
    question.statement.say(
        f"Processes 0, 1 and 2 have {show.listed(sizes)} pages, and share {frames} frames. Each "
        "share is rounded down, and frames that are left over stay free.")
    solved = question.solve(f"allocation --frames {frames} --sizes {commas(sizes)}")
    question.ask("How many frames does each get under equal allocation?", solved["equal"][0])
    for process, share in enumerate(solved["proportional"]):
        question.ask(f"How many does process {process} get under proportional allocation?", share)
    return question
