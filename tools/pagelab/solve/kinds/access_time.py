"""The effective access time, with a TLB, page faults or both; or the given that meets a target.

examples: pagelab solve access-time --memory 80ns --tlb-time 5ns --tlb-hit 0.95 --levels 2
          pagelab solve access-time --memory 200ns --fault-time 8ms --fault-rate '?' --target 220ns
"""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from pagelab.errors import UserError
from pagelab.solve import givens, show
from pagelab.solve.working import Working

UNKNOWN = "?"
MOST_LEVELS = 16
METAVARS: dict[object, str] = {givens.time: "TIME", givens.rate: "SHARE"}

Values = dict[str, Fraction]  # by symbol


class Given(NamedTuple):
    flag: str
    read: Callable[[str], Fraction | int]
    meaning: str
    needs: str = ""  # the symbols without which it has no effect


GIVENS = {
    "m": Given("memory", givens.time, "the time of one access to memory"),
    "t": Given("tlb-time", givens.time, "the time of a look-up in the TLB", "h"),
    "h": Given("tlb-hit", givens.rate, "the TLB's hit ratio"),
    "n": Given("levels", givens.between(0, MOST_LEVELS), "the number of levels of page tables"),
    "p": Given("fault-rate", givens.rate, "the share of references that fault", "f"),
    "f": Given("fault-time", givens.time, "the time of a fault", "p"),
    "d": Given("dirty", givens.rate, "the share of victims that are dirty", "wp"),
    "w": Given("dirty-fault-time", givens.time, "the time of a fault with a dirty victim", "d"),
}


class Formula(NamedTuple):
    name: str
    text: str
    value: Fraction


def add_arguments(parser: ArgumentParser) -> None:
    def or_unknown(given: Given) -> Callable[[str], object]:
        return lambda text: text if text == UNKNOWN else Fraction(given.read(text))

    add = parser.add_argument
    for symbol, given in GIVENS.items():
        add(f"--{given.flag}", dest=symbol, type=or_unknown(given), required=symbol == "m",
            metavar=METAVARS.get(given.read, "N"), help=given.meaning)
    add("--target", type=givens.time, metavar="TIME", help="the access time, if a given is '?'")
    add("--tlb-lookup", choices=["first", "parallel"], default="first",
        help="a miss pays for the look-up (default), or the walk runs beside it")
    add("--fault-cost", choices=["instead", "added"], default="instead",
        help="a fault's time stands instead of the reference's (default), or is added to it")


def formulas(values: Values, given: Namespace) -> list[Formula]:
    """Each uses those before it, and the last is the access time."""
    m, t, h, n, p, f, d, w = (values.get(symbol, Fraction(0)) for symbol in GIVENS)
    if "h" in values:
        hit, miss = Formula("hit", "t + m", t + m), Formula("miss", "n × m + m", n * m + m)
        if given.tlb_lookup == "first":
            miss = Formula("miss", f"t + {miss.text}", t + miss.value)
        steps = [hit, miss, Formula("reference", "h × hit + (1 - h) × miss",
                                    h * hit.value + (1 - h) * miss.value)]
    else:
        steps = [Formula("reference", "n × m + m" if "n" in values else "m", n * m + m)]
    if "p" not in values:
        return [*steps[:-1], steps[-1]._replace(name="access time")]
    reference = steps[-1].value
    fault = Formula("fault", "(1 - d) × f + d × w" if "d" in values else "f", (1 - d) * f + d * w)
    if given.fault_cost == "added":
        text, total = "reference + p × fault", reference + p * fault.value
    else:
        text, total = "(1 - p) × reference + p × fault", (1 - p) * reference + p * fault.value
    return [*steps, fault, Formula("access time", text, total)]


def check(values: Values) -> None:
    if values.get("m") == 0:
        raise UserError("an access to memory must take some time")
    for fast, slow in (("t", "m"), ("m", "f"), ("f", "w")):
        if fast in values and slow in values and values[fast] > values[slow]:
            raise UserError(f"--{GIVENS[fast].flag} ({show.time(values[fast])}) cannot be longer "
                            f"than --{GIVENS[slow].flag} ({show.time(values[slow])}): check the "
                            "units")


def written(symbol: str, value: Fraction) -> str:
    return show.decimal(value) + (" ns" if GIVENS[symbol].read is givens.time else "")


def write_steps(values: Values, unknown: str, given: Namespace,
                work: Working) -> tuple[Fraction, Fraction]:
    """Each formula is a + b × the unknown, so its values at 0 and 1 tell all. Returns the last."""
    at_0, at_1 = (formulas({**values, unknown: Fraction(x)}, given) for x in (0, 1))
    known = {symbol: show.decimal(value) for symbol, value in values.items()}
    for formula, other in zip(at_0, at_1):
        a, b = formula.value, other.value - formula.value
        term = f"{'-' if b < 0 else '+'} {show.decimal(abs(b))} × {unknown}".replace(" 1 ×", "")
        result = f"{show.decimal(a)} {term}".removeprefix("0 + ") if b else show.decimal(a)
        numbers = re.sub(r"[a-z]+", lambda word: known.get(word[0], word[0]), formula.text)
        work.step(formula.name, formula.text, numbers, result)
        known[formula.name] = f"({result})" if " " in result else result
    return a, b


def find_unknown(symbol: str, a: Fraction, b: Fraction, target: Fraction,
                 work: Working) -> Fraction:
    given = GIVENS[symbol]
    if b == 0:
        raise UserError(f"--{given.flag} cannot be found: whatever it is, the access time is "
                        f"{show.time(a)}")
    value = (target - a) / b
    if given.read is givens.rate and not 0 <= value <= 1:
        raise UserError(f"no --{given.flag} gives {show.time(target)}: the access time lies "
                        f"between {show.time(min(a, a + b))} and {show.time(max(a, a + b))}")
    if value < 0 or (symbol == "n" and value.denominator != 1):
        raise UserError(f"no --{given.flag} gives {show.time(target)}: it would have to be "
                        f"{written(symbol, value)}")
    work.say(f"The access time is to be {show.decimal(target)} ns.")
    work.step(symbol, f"({show.decimal(target)} - {show.decimal(a)}) / {show.decimal(b)}",
              written(symbol, value))
    return value


def state_conventions(values: Values, given: Namespace, work: Working) -> None:
    if "h" in values and given.tlb_lookup == "first":
        work.convention("the TLB is looked up first, and a miss then costs one access to memory "
                        "for each level. To overlap the two, give --tlb-lookup parallel.")
    elif "h" in values:
        work.convention("the walk runs beside the look-up, so a miss does not pay for the look-up. "
                        "For one after the other, give --tlb-lookup first.")
    elif "n" not in values:
        work.convention("translation takes no time. To count the page table, give --levels.")
    if "p" in values and given.fault_cost == "instead":
        work.convention("the time of a fault includes its reference. To add the two, give "
                        "--fault-cost added.")
    elif "p" in values:
        work.convention("a reference that faults takes its usual time as well. To leave that out, "
                        "give --fault-cost instead.")


def solve(given: Namespace, work: Working) -> dict[str, object]:
    stated = {symbol: value for symbol in GIVENS if (value := getattr(given, symbol)) is not None}
    for symbol in stated:
        if absent := [other for other in GIVENS[symbol].needs if other not in stated]:
            raise UserError(f"--{GIVENS[symbol].flag} needs --{GIVENS[absent[0]].flag}")
    unknown = "".join(symbol for symbol, value in stated.items() if value == UNKNOWN)
    if len(unknown) > 1:
        raise UserError("only one given may be '?'")
    if bool(unknown) != (given.target is not None):
        raise UserError("--target and a given of '?' go together: --tlb-hit '?' --target 90ns")
    if "h" in stated:
        stated = {"t": Fraction(0), "n": Fraction(1), **stated}
    values = {symbol: value for symbol, value in stated.items() if symbol != unknown}
    check(values)

    work.table(["symbol", "meaning", "value"],
               [[symbol, each.meaning, written(symbol, values[symbol]) if symbol in values else "?"]
                for symbol, each in GIVENS.items() if symbol in stated], "lll")
    work.say("Weigh the time of each case by how often it happens. All times are in ns.")
    a, b = write_steps(values, unknown, given, work)
    if unknown:
        values[unknown] = find_unknown(unknown, a, b, given.target, work)
        check(values)
    state_conventions(values, given, work)
    if not unknown:
        other_unit = f", or {show.time(a)}" if a >= 1000 else ""
        work.answer(f"the effective access time is {show.decimal(a)} ns{other_unit}.")
        return {"access_ns": a, "unknown": None}
    value = values[unknown]
    as_odds = f", or one in {show.decimal(1 / value, 6)}" if unknown == "p" and value else ""
    work.answer(f"{GIVENS[unknown].meaning} is {written(unknown, value)}{as_odds}.")
    return {"access_ns": given.target, "unknown": value}
