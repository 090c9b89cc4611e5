"""A reference string that quiz.py has chosen. The grid's size depends on the policy alone."""

import re

from pagelab import quiz
from pagelab.engines import Json
from pagelab.exams.dice import Dice
from pagelab.exams.question import Question, in_any_order, in_order
from pagelab.solve import show
from pagelab.solve.working import Working


def frame_cell(step: Json, frame: int) -> str:
    slot = step["slots"][frame] if frame < len(step["slots"]) else None
    if not slot:
        return ""
    state = f"({slot['state']})" if slot["state"] else ""
    return f"{'>' if step['hand'] == frame else ''}{slot['page']}{state}"


def reasons(step: Json) -> str:
    return re.sub(r"At time \d+, (.)", lambda start: start[1].upper(), step["explanation"])


def write_working(asked: quiz.Question, work: Working) -> None:
    """With a row for each reference, as some policies' cells are too wide for a column each."""
    result, frames = asked.result, range(asked.frames or 0)
    work.table(
        ["time", "page", *([f"frame {n}" for n in frames] or ["resident"]), "fault", "why"],
        [[time, reference,
          *([frame_cell(step, n) for n in frames] or [in_order(step["resident"])]),
          "F" * step["fault"], reasons(step)]
         for time, (reference, step) in enumerate(zip(asked.references, result["steps"]), 1)],
        "l" * (len(frames) + 5))
    if asked.frames and result["legend"]:
        hand = "; > marks the hand" * (result["steps"][-1]["hand"] is not None)
        work.say(f"In brackets: {result['legend']}{hand}.")
    work.answer(f"{result['faults']} faults. None of these would give that number: "
                f"{show.listed(asked.confused_with)}.")


def pose(spec: str, dice: Dice) -> Question:
    asked = quiz.question(spec, f"{dice.throw():#x}")
    steps, name = asked.result["steps"], asked.policy.partition(":")[0]
    name = name.upper() if len(name) <= len("fifo") else name
    kind = quiz.setting_of(asked.policy).kind
    memory = (f"It has {asked.frames} frames, which are empty at first and fill from frame 0 on."
              if asked.frames else "None of its pages is resident at first.")
    question = Question(f"Page replacement: {name}")
    writes = "A write is marked :w. " if kind.writes else ""
    question.statement.say(f"A process makes the references below, under the {name} policy. "
                           f"{memory} {writes}{asked.rules}")
    labels = ([f"frame {n}" for n in range(asked.frames)] if asked.frames else
              [f"page {page}" for page in range(kind.frames + quiz.SPARE_PAGES)])
    question.statement.table(["time", *map(str, range(1, len(steps) + 1))],
                             [["page", *asked.references],
                              *([label] + [""] * len(steps) for label in [*labels, "fault"])])
    question.ask("How many page faults are there, counting each page's first?",
                 asked.result["faults"])
    if asked.frames:
        question.ask("Which pages are evicted? Give them in the order in which they leave.",
                     in_order(page for step in steps for page in step["evicted"]))
    else:
        middle = len(steps) // 2
        question.ask(f"Which pages are resident after the reference at time {middle}?",
                     in_any_order(steps[middle - 1]["resident"]))
    question.ask("Which pages are resident after the last reference?",
                 in_any_order(steps[-1]["resident"]))
    if kind.writes:
        question.ask("How many times is a page written back, up to the last reference?",
                     asked.result["writebacks"])
    write_working(asked, question.work)
    frames = f" --frames {asked.frames}" if asked.frames else ""
    question.commands.append(f"replay --policy {asked.policy}{frames} {in_order(asked.references)}")
    return question
