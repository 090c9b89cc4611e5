"""What students get wrong, in one module for each lab. `make test-labs` plants each mistake in the
solution, and expects the named check to fail with a hint that holds the given words."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Mistake:
    name: str
    file: str
    right: str  # occurs once in the solution's file
    wrong: str
    check: str
    hint: str
