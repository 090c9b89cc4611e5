"""An access time in whole nanoseconds, the hit ratio for a target, and the cost of faults.

No part needs the answer to another, so that one slip costs one mark.
"""

from pagelab.exams.dice import Dice
from pagelab.exams.question import Question
from pagelab.solve import show, solve


def pose(dice: Dice) -> Question:
    while True:
        memory, lookup = dice.between(50, 200, 10), dice.between(5, 20, 5)
        levels, hit, better = dice.between(2, 4), dice.between(70, 90, 5), dice.between(91, 99)
        if not any((100 - percent) * levels * memory % 100 for percent in (hit, better)):
            break
    one_in, fault_ms = dice.choice([10_000, 20_000, 50_000, 100_000]), dice.between(2, 9)
    machine = f"access-time --memory {memory}ns --tlb-time {lookup}ns --levels {levels}"
    target = solve(f"{machine} --tlb-hit {better}%".split()).fields["access_ns"]
    question = Question("Effective access time")
    question.statement.say(
        f"An access to memory takes {memory} ns, and a look-up in the TLB takes {lookup} ns. Every "
        f"reference looks in the TLB first. A miss then reads one entry from each of {levels} "
        "levels of page tables in memory. After that, the reference itself goes to memory.")
    solved = question.solve(f"{machine} --tlb-hit {hit}%", "Part (a)")
    question.ask(f"What is the effective access time in ns, if the TLB's hit ratio is {hit}% and "
                 "there are no page faults?", f"{solved['access_ns']} ns")
    solved = question.solve(f"{machine} --tlb-hit '?' --target {target}ns", "Part (b)")
    question.ask(f"What hit ratio would make it {target} ns?", show.percent(solved["unknown"]))
    solved = question.solve(f"access-time --memory {memory}ns --fault-rate 1/{one_in} "
                            f"--fault-time {fault_ms}ms", "Part (c)")
    question.ask(f"Now let translation take no time. One reference in {one_in:,} faults, and takes "
                 f"{fault_ms} ms in all. What is the effective access time in ns? Three "
                 "significant figures are enough.", f"{show.decimal(solved['access_ns'])} ns")
    return question
