"""The questions of each student. They depend on the secret, the student's id and nothing else."""

import importlib
import os
import re
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from pagelab.errors import UserError
from pagelab.exams.dice import Dice, stretch
from pagelab.exams.question import Question
from pagelab.exams.questions import replay
from pagelab.solve import KINDS

MOST_PROBLEMS = 50
REPLAY = "replay:"

Paper = list[Question]


def problems_in(text: str) -> list[str]:
    problems = re.findall(r"[^,\s]+", text.lower())
    if not 1 <= len(problems) <= MOST_PROBLEMS:
        raise UserError(f"--problems lists from 1 to {MOST_PROBLEMS} problems, as in "
                        "geometry,replay:clock")
    for problem in problems:
        if problem not in KINDS and not re.fullmatch(f"{REPLAY}.+", problem):
            raise UserError(f"there is no problem '{problem}'; the problems are "
                            f"{', '.join(KINDS)} and {REPLAY}POLICY")
    return problems


def pose(problem: str, dice: Dice) -> Question:
    if problem.startswith(REPLAY):
        return replay.pose(problem.removeprefix(REPLAY), dice)
    module = importlib.import_module(f"pagelab.exams.questions.{problem.replace('-', '_')}")
    question: Question = module.pose(dice)
    return question


def paper_of(student: str, problems: Sequence[str], key: bytes) -> Paper:
    """A problem that is listed again gets other numbers."""
    return [pose(problem, Dice(key, student, problem, problems[:index].count(problem)))
            for index, problem in enumerate(problems)]


def papers_of(students: Sequence[str], problems: Sequence[str], secret: str) -> dict[str, Paper]:
    key = stretch(secret)
    papers = [paper_of(students[0], problems, key)]  # alone, so that a mistake is reported once
    with ThreadPoolExecutor(os.cpu_count()) as pool:  # a replay waits for the engine
        papers += pool.map(lambda student: paper_of(student, problems, key), students[1:])
    return dict(zip(students, papers))
