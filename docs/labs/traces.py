"""Writes the traces of lab 3 into the current folder: python3 docs/labs/traces.py [SEED]

The seed chooses the frames, the sizes, the order of the references and the pages' numbers.
"""

import random
import sys
from pathlib import Path


def hot(draw: random.Random, frames: int) -> list[int]:
    """Most references go to a few hot pages, which fit in memory. The rest go to many cold ones."""
    hot_pages = round(frames * draw.uniform(0.8, 0.9))
    cold_pages = round(frames * draw.uniform(3, 5))
    return [draw.randrange(hot_pages) if draw.random() < 0.8
            else hot_pages + draw.randrange(cold_pages) for _ in range(300 * frames)]


def loop(draw: random.Random, frames: int) -> list[int]:
    """Round and round a few more pages than fit."""
    pages = round(frames * draw.uniform(1.15, 1.4))
    return [step % pages for step in range(300 * frames)]


def phases(draw: random.Random, frames: int) -> list[int]:
    """At random within a set of pages that fits, then on to a new set, and never back."""
    references: list[int] = []
    for phase in range(20):
        pages = round(frames * draw.uniform(0.6, 0.9))
        references += [phase * frames + draw.randrange(pages) for _ in range(15 * frames)]
    return references


def generate(seed: int) -> tuple[int, dict[str, list[int]]]:
    """The frames, and each trace by its name. `mixed` is one of each kind, in any order."""
    draw = random.Random(seed)
    frames = draw.randint(32, 96)
    kinds = [hot, loop, phases]
    numbers = iter(draw.sample(range(100_000), 10_000))

    def renumbered(references: list[int]) -> list[int]:
        number = {page: next(numbers) for page in dict.fromkeys(references)}
        return [number[page] for page in references]

    traces = {kind.__name__: renumbered(kind(draw, frames)) for kind in kinds}
    draw.shuffle(kinds)
    traces["mixed"] = [page for kind in kinds for page in traces[kind.__name__]]
    return frames, traces


def main(seed: str = "1", *others: str) -> None:
    if others or not seed.isdecimal():
        sys.exit("usage: traces.py [SEED], where the seed is a whole number")
    frames, traces = generate(int(seed))
    for name, references in traces.items():
        Path(f"{name}.trace").write_text("".join(f"{page}\n" for page in references))
    print(f"Wrote {', '.join(f'{name}.trace' for name in traces)}, for {frames} frames.")


if __name__ == "__main__":
    main(*sys.argv[1:])
