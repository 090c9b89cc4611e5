"""What the tests of replay share: the expected results, and a quick way to the host engine."""

import csv
import json
import random
import subprocess
from pathlib import Path

from pagelab import build

EXAMPLES = [json.loads(line) for line in
            (Path(__file__).parent / "data/worked-examples.jsonl").read_text().splitlines()]
FIXED = ("opt random fifo lifo lru mru lfu mfu nur aging clock enhanced-clock nth-chance sieve "
         "lru-k two-list clock-pro car wsclock").split()
VARIANTS = ["clock:load=0", "enhanced-clock:passes=2"]
VARIABLE = ["ws", "pff", "vmin"]
BELADY = "1 2 3 4 1 2 5 1 2 3 4 5"


def engine(*words, input=b"", name="engine-sanitized"):
    """Runs the host engine, by default under the sanitizers, without the launcher around it."""
    command = [build.ensure(name) / name, *map(str, words)]
    result = subprocess.run(command, input=input, capture_output=True, timeout=120)
    result.stdout, result.stderr = result.stdout.decode(), result.stderr.decode()
    return result


def replay(policy, frames, *words, **how):
    frames = [f"--frames={frames}"] if frames else []
    result = engine("replay", "--json", f"--policy={policy}", *frames, *words, **how)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def text(*words):
    result = engine("replay", *words)
    assert result.returncode == 0, result.stderr
    return result.stdout


def row(output, label):
    """The cells of a table's row, through all of its blocks."""
    return [cell for line in output.splitlines() if line.startswith(f"{label} ")
            for cell in line.removeprefix(label).split()]


def read(*words, input=b""):
    """A replay that is run only to see what was read. `items` gives that."""
    return engine("replay", "--policy=fifo", "--frames=1", "--json", "--explain", *words,
                  input=input)


def items(result):
    assert result.returncode == 0, result.stderr
    return [step["page"] + ":w" * step["write"] for step in json.loads(result.stdout)["steps"]]


def assert_refused(result, message):
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


def faults(points, string):
    """The faults at each of the points, which are written SPEC@FRAMES."""
    result = engine("sweep", *points, "/", "--check", string)
    assert result.returncode == 0, result.stderr
    return [json.loads(line)["faults"] for line in result.stdout.splitlines()]


def example_flags(example):
    frames = [f"--frames={example['frames']}"] if example["frames"] else []
    return [f"--policy={example['policy']}", *frames, f"--warmup={example['warmup']}"]


def trace_rows(shared):
    with open(shared / "expected/traces.tsv") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return [{key: int(text) if text.isdigit() else text for key, text in row.items()}
                for row in rows]


def counts(result):
    return {key: result[key] for key in ("references", "faults", "writebacks")}


def mixed_string(seed, length=300, pages=14):
    """Hot pages, loops and stray references, with some writes."""
    chance, items = random.Random(seed), []
    while len(items) < length:
        first, size = chance.randrange(pages), chance.randint(1, pages)
        if chance.random() < 0.3:
            items += [(first + i) % pages for i in range(size)] * chance.randint(1, 3)
        else:
            burst = range(chance.randint(1, 20))
            items += [(first + chance.randrange(size)) % pages for _ in burst]
    return " ".join(f"{page}{':w' * (chance.random() < 0.3)}" for page in items[:length])
