"""Reference strings for exams: short, telling, and equally hard for every student.

    asked = quiz.question("clock", seed="any text")
    asked.references, asked.frames, asked.rules     what the sheet shows
    asked.result["faults"], asked.result["steps"]   what the key shows

This file knows which policies students confuse. replay/exam.c searches for a string on which each
of those has another number of faults, by running the policies' own files in the host engine.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

from pagelab import engines
from pagelab.errors import UserError

FRAMES = 3
SPARE_PAGES = 3  # a string has this many more pages than there are frames


class Kind(NamedTuple):
    """How to ask about one policy. The texts may name its parameters, as in {n}."""

    rules: str
    confused_with: str  # SPECs; {less} and {more} are its first parameter, off by one
    length: int = 14
    frames: int = FRAMES
    writes: int = 0  # per cent
    usual: str = ""  # a parameter that suits an exam, where the policy's default does not


HAND = "The hand starts at frame 0, stays there while frames are empty, and stops past its victim."
COUNTS = "A page's count starts at 1 each time that it is loaded. Of equal counts, the "
BY_USE = COUNTS + "least recently used page leaves."
BY_LOADING = COUNTS + "page that was loaded first leaves."
TICK = "Every reference sets r. The timer ticks after every {tick} reference(s), and "

# A variant has an entry of its own, under its whole SPEC.
KINDS = {
    "fifo": Kind("", "lru,clock,lifo,opt"),
    "lifo": Kind("", "fifo,mru,lru"),
    "lru": Kind("", "fifo,clock,mru,lfu,opt"),
    "mru": Kind("", "lru,lifo,fifo"),
    "opt": Kind("Of pages that are never used again, the one in the lowest frame leaves.",
                "lru,fifo,mru,lfu"),
    "lfu": Kind(BY_USE, "lru,fifo,mfu"),
    "lfu:ties=fifo": Kind(BY_LOADING, "lru,fifo,mfu:ties=fifo,lfu", length=16),
    "mfu": Kind(BY_USE, "lru,fifo,mru,lfu"),
    "mfu:ties=fifo": Kind(BY_LOADING, "lru,fifo,mru,lfu:ties=fifo,mfu", length=16),
    "clock": Kind(f"A page is loaded with r = 1. {HAND}", "fifo,lru,clock:load=0"),
    "clock:load=0": Kind(f"A page is loaded with r = 0. {HAND}", "fifo,lru,clock"),
    "enhanced-clock": Kind(
        "A page is loaded with r = 1. The hand clears r where it is set, writes back a page with "
        f"(r, m) = 01 and moves on, and takes the first page with 00. {HAND}",
        "fifo,lru,clock,enhanced-clock:passes=2", writes=30),
    "enhanced-clock:passes=2": Kind(
        "A page is loaded with r = 1. The hand looks once round for (r, m) = 00, changing nothing, "
        f"then once round for 01, clearing r as it goes, and repeats if need be. {HAND}",
        "fifo,lru,clock,enhanced-clock", writes=30),
    "nth-chance": Kind(
        "A page is loaded with r = 1. The victim is the first page that the hand finds with r = 0 "
        f"on {{n}} visits in a row. {HAND}", "fifo,lru,clock", length=18, frames=4),
    "nur": Kind(TICK + "clears every r. The classes of (r, m) rank 00, 01, 10, 11. Within a class, "
                "the page that was loaded first leaves.", "fifo,lru,clock,enhanced-clock",
                writes=30),
    "aging": Kind(TICK + "shifts r into the top of each page's 8-bit history, which starts at 0, "
                  "and clears r. The page with the lowest (r, history) leaves, and of several the "
                  "one that was loaded first.", "fifo,lru,lfu", usual="tick=3"),
    "sieve": Kind("The reference that loads a page does not mark it as visited. The hand starts at "
                  "the oldest page.", "fifo,lru,clock,clock:load=0"),
    "lru-k": Kind("Pages with fewer than {k} uses leave first, the least recently used of them "
                  "before the others. A page's uses are remembered after it leaves.",
                  "fifo,lru,lfu"),
    "ws": Kind("The working set holds the pages of the last {more} references, the present one "
               "included.", "ws:window={less},ws:window={more}", usual="window=3"),
    "vmin": Kind("A page stays if its next reference comes at most {window} references after its "
                 "last.", "vmin:window={less},vmin:window={more}", usual="window=3"),
    "pff": Kind("A fault adds its page. If the fault before it was more than {tau} references "
                "earlier, the pages that have not been used since that earlier fault leave.",
                "pff:tau={less},pff:tau={more},ws:window={tau}", usual="tau=2", length=16),
}


class Question(NamedTuple):
    policy: str  # the whole SPEC
    frames: int | None  # None for a policy that chooses its own
    references: list[str]  # such as "3" and "5:w"
    rules: str  # what a student must be told where books differ; it names no command
    confused_with: list[str]  # SPECs, each of which has another number of faults
    result: engines.Json  # that of `replay --json --explain`, with the faults and the steps


class Setting(NamedTuple):
    """A kind, with one policy's parameters filled in."""

    spec: str
    variable: bool
    kind: Kind


@functools.cache
def setting_of(text: str) -> Setting:
    [policy] = engines.policies(text.strip())
    spec = policy["spec"]
    kind = KINDS.get(spec) or KINDS.get(policy["name"])
    if not kind:
        raise UserError(f"{policy['name']} makes no question that can be worked by hand and told "
                        f"from others; those that do are {', '.join(KINDS)}")
    pairs = (part.split("=") for part in spec.split(":")[1:])
    values = {key: int(value) for key, value in pairs if value.isdecimal()}
    first = next(iter(values.values()), 0)
    values.update(less=abs(first - 1), more=first + 1)
    kind = kind._replace(rules=kind.rules.format(**values),
                         confused_with=kind.confused_with.format(**values))
    return Setting(spec, policy["variable"], kind)


def flags(specs: Sequence[str], frames: int | str | None) -> list[str]:
    """What makes the engine's --random string an exam's. Several SPECs are told apart."""
    kinds = [setting_of(spec).kind for spec in specs]
    others = kinds[0].confused_with if len(specs) == 1 else ",".join(specs)
    pages = SPARE_PAGES + (int(str(frames)) if str(frames).isdecimal() else FRAMES)
    return [f"--unlike={others}", f"--pages={pages}",
            f"--writes={max(kind.writes for kind in kinds)}"]


def question(spec: str, seed: str, frames: int | None = None,
             length: int | None = None) -> Question:
    """The question that this seed gives about a policy. Raises UserError if there is none.

    Whatever the seed, it has one of two neighbouring numbers of faults. A policy that is named
    without parameters gets ones that suit a short string. The seed is no secret from someone who
    tries every number, so give a keyed hash of a secret, and not the secret itself.
    """
    setting = setting_of(spec)
    if setting.kind.usual and ":" not in spec:
        setting = setting_of(f"{spec}:{setting.kind.usual}")
    kind = setting.kind
    frames = frames or kind.frames
    asking = [f"--random={length or kind.length}", *flags([setting.spec], frames)]
    given = None if setting.variable else frames
    result = engines.replay(setting.spec, given, engines.References(flags=asking), "--explain",
                            f"--seed={seed}")
    references = [step["page"] + ":w" * step["write"] for step in result["steps"]]
    return Question(setting.spec, given, references, kind.rules, kind.confused_with.split(","),
                    result)
