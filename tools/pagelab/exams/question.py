"""A question on one student's paper."""

import shlex
from collections.abc import Iterable
from string import ascii_lowercase
from typing import Any, NamedTuple

from pagelab.solve import solve
from pagelab.solve.working import Sentence, Working

FAULT = "fault"  # the answer for an address that cannot be translated


class Part(NamedTuple):
    letter: str
    prompt: str
    answer: str  # its form tells how it is marked: see judging.py


class Question:
    """The sheet shows the title, the statement and the prompts. All else is for the key alone."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.statement = Working()
        self.parts: list[Part] = []
        self.work = Working()
        self.commands: list[str] = []  # the words after `pagelab` that give the working

    def solve(self, command: str, heading: str = "") -> dict[str, Any]:
        """Adds the solver's working to the key, and returns its answers."""
        self.commands.append(f"solve {command}")
        fields, work = solve(shlex.split(command))
        self.work.blocks += [Sentence("", heading), *work.blocks] if heading else work.blocks
        return fields

    def ask(self, prompt: str, answer: object) -> None:
        self.parts.append(Part(ascii_lowercase[len(self.parts)], prompt, str(answer)))


def commas(items: Iterable[object]) -> str:
    return ",".join(map(str, items))


def in_order(items: Iterable[object]) -> str:
    return " ".join(map(str, items))


def in_any_order(items: Iterable[object]) -> str:
    return "{" + " ".join(sorted(map(str, items))) + "}"
