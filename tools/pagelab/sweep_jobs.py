"""Shares the runs of a sweep among several host engines, which work at the same time.

One engine reads the references, and the others get them from it in packed form. Each core has an
engine that runs its share of the points through the policies' files. lru and opt each have one
more, which finds every size in one pass (tools/engine/stack.c), unless their files are edited.
"""

import contextlib
import os
import sys
from collections.abc import Generator, Iterator, Sequence
from typing import NamedTuple

from pagelab import engines
from pagelab.engines import Json, Point, References

STACK_POLICIES = ("lru", "opt")
MOST_OPT_FRAMES = 8192  # as in tools/engine/stack.h
PLACES_PER_RUN = 32  # a pass costs at most one run for so many places of its stack
LEAST_SHARED_BYTES = 1 << 22  # of references, times the runs; less is done in an instant
MOST_SHARED_BYTES = 1 << 30  # of references, in all the engines together


class Job(NamedTuple):
    verb: str
    places: list[int]  # in the list of points


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def one_pass_places(name: str, points: Sequence[Point], pages: int) -> list[int]:
    """The policy's points, if one pass is the quicker way to them and gives what its file would."""
    depths = {place: min(frames, pages) for place, (spec, frames) in enumerate(points)
              if spec == name and frames}
    if name == "opt":
        depths = {place: depth for place, depth in depths.items() if depth <= MOST_OPT_FRAMES}
    if len(depths) < 2 or max(depths.values()) > PLACES_PER_RUN * len(depths):
        return []
    if not engines.policies(name)[0]["one_pass"]:
        print(f"pagelab: {name}'s source has been edited, so it runs once for each size",
              file=sys.stderr)
        return []
    return list(depths)


def plan(points: Sequence[Point], packed: bytes, flags: Sequence[str]) -> list[Job]:
    jobs = []
    if all(flag.startswith(("--seed=", "--progress")) for flag in flags):
        pages = engines.packed_pages(packed)
        jobs = [Job("stack", one_pass_places(name, points, pages)) for name in STACK_POLICIES]
    rest = sorted(set(range(len(points))).difference(*(job.places for job in jobs)))
    shares = max(1, min(cores(), len(packed) * len(rest) // LEAST_SHARED_BYTES,
                        MOST_SHARED_BYTES // len(packed)))
    jobs += [Job("sweep", rest[share::shares]) for share in range(shares)]
    return [job for job in jobs if job.places]


def results_of(arguments: Sequence[str], packed: bytes) -> Generator[Json, None, None]:
    """First an empty one, as soon as the engine is at work."""
    with engines.host_engine([*arguments, "--packed=-"], packed=packed) as process:
        assert process.stdout
        yield {}
        yield from map(engines.parse, process.stdout)


def sweep(points: Sequence[Point], references: References, flags: Sequence[str]) -> Iterator[Json]:
    packed = engines.host_output(["read", *flags], references)
    words = [spec if frames is None else f"{spec}@{frames}" for spec, frames in points]
    with contextlib.ExitStack() as stack:
        sources = {}
        for job in plan(points, packed, flags):
            arguments = [job.verb, *(words[place] for place in job.places), "/", *flags]
            results = stack.enter_context(contextlib.closing(results_of(arguments, packed)))
            next(results)
            sources.update(dict.fromkeys(job.places, results))
        for place in range(len(points)):
            yield next(sources[place], {}) or engines.parse(b"")  # which refuses a missing line
        for results in set(sources.values()):
            next(results, {})  # which waits for the engine, and raises if it has failed
