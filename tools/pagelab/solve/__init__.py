"""The calculations of an exam on virtual memory, each with its working.

A kind of problem is one module in kinds/. Its docstring is its help, `add_arguments(parser)`
declares its givens, and `solve(given, work)` writes the working and returns the JSON fields.
"""

import argparse
import functools
import importlib
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from pagelab.solve.working import Working

KINDS = sorted(path.stem.replace("_", "-")
               for path in (Path(__file__).parent / "kinds").glob("[a-z]*.py"))


class Solution(NamedTuple):
    fields: dict[str, Any]  # times and rates are exact, as fractions
    work: Working


def module_of(kind: str) -> ModuleType:
    return importlib.import_module(f"pagelab.solve.kinds.{kind.replace('-', '_')}")


def solution(kind: str, given: argparse.Namespace) -> Solution:
    work = Working()
    return Solution(module_of(kind).solve(given, work), work)


@functools.cache
def parser_of(kind: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"pagelab solve {kind}")
    module_of(kind).add_arguments(parser)
    return parser


def solve(words: Sequence[str]) -> Solution:
    """`words` are those that follow `pagelab solve`."""
    return solution(words[0], parser_of(words[0]).parse_args(words[1:]))
