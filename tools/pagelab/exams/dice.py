"""Numbers that look random, that follow from a secret, and that do not give the secret away.

Python's own generator would not do: its choices may change from one version to the next.
"""

import hashlib
import hmac
import json
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")

ROUNDS = 200_000  # a student who tries secrets against a sheet pays this for each guess


def stretch(secret: str) -> bytes:
    text = unicodedata.normalize("NFC", secret).encode(errors="surrogateescape")
    return hashlib.pbkdf2_hmac("sha256", text, b"pagelab sheet", ROUNDS)


class Dice:
    """The same key and names give the same throws."""

    def __init__(self, key: bytes, *names: str | int) -> None:
        self.key = hmac.digest(key, json.dumps(names).encode(), "sha256")
        self.throws = 0

    def throw(self) -> int:
        """A number of 128 bits."""
        self.throws += 1
        return int.from_bytes(hmac.digest(self.key, b"%d" % self.throws, "sha256")[:16], "big")

    def choice(self, items: Sequence[T]) -> T:
        return items[self.throw() % len(items)]

    def between(self, least: int, most: int, step: int = 1) -> int:
        return self.choice(range(least, most + 1, step))

    def sample(self, items: Iterable[T], count: int) -> list[T]:
        left = list(items)
        return [left.pop(self.throw() % len(left)) for _ in range(count)]

    def shuffled(self, items: Sequence[T]) -> list[T]:
        return self.sample(items, len(items))
