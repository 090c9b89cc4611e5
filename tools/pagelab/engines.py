"""Replays on the host engine and in the kernel. Both read their input with the host engine.

    trace = engines.References(trace=Path("gcc.trace.gz"))
    engines.replay("lru", 32, trace, engine="kernel")["faults"]
    [result["faults"] for result in engines.sweep([("lru", 8), ("ws:window=50", None)], trace)]
"""

import contextlib
import io
import json
import os
import signal
import struct
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO, Any, NamedTuple

from pagelab import build, unpacking
from pagelab.errors import MACHINE_FAILED, UserError

Json = dict[str, Any]
Point = tuple[str, int | None]  # a SPEC and its frames, which a variable policy does without

ENGINE = os.environ.get("PAGELAB_ENGINE", "engine")  # or engine-sanitized
PACKED_NAME = "references"
PACKED_HEADER = struct.Struct("<8s4I")  # struct packed_header in replay/trace.c
PAGE_SIZE = 4096
SPARE_FRAMES, SPARE_SWAP = 1024, 64 << 20  # for the replay program's own pages


class EngineFailed(UserError):
    """The engine has given its reason on standard error already."""

    def __init__(self, status: int) -> None:
        super().__init__("the replay failed", status)


class References(NamedTuple):
    """What to replay. `flags` are further arguments that shape the input, such as --warmup."""

    string: str | None = None  # "-" is standard input
    trace: Path | None = None  # "-" likewise
    flags: Sequence[str] = ()

    def arguments(self) -> list[str]:
        trace = ["--trace=-", f"--trace-name={self.trace_name()}"] if self.trace else []
        return [*self.flags, *trace, *([] if self.string is None else ["--", self.string])]

    def trace_name(self) -> str:
        return "standard input" if str(self.trace) == "-" else str(self.trace)


def feed(source: io.BufferedReader, name: str, pipe: IO[bytes]) -> None:
    """Copies a trace to the engine, unpacking it if it is compressed."""
    with contextlib.suppress(BrokenPipeError):  # the engine has refused what it read
        for chunk in unpacking.chunks(source, name):
            pipe.write(chunk)
        pipe.close()


@contextlib.contextmanager
def host_engine(
    arguments: Sequence[str], references: References = References(), capture: bool = True,
    packed: bytes | None = None,
) -> Iterator[subprocess.Popen[bytes]]:
    """The engine at work, with all of its input. Leaving waits for it, and raises if it failed."""
    command = [str(build.ensure(ENGINE) / ENGINE), *arguments, *references.arguments()]
    with contextlib.ExitStack() as stack:
        source = None
        if references.trace:
            is_stdin = str(references.trace) == "-"
            path: int | Path = 0 if is_stdin else references.trace
            source = stack.enter_context(open(path, "rb", closefd=not is_stdin))
        stdin = subprocess.PIPE if source and not unpacking.is_plain_file(source) else source
        process = subprocess.Popen(command, stdin=subprocess.PIPE if packed else stdin,
                                   stdout=subprocess.PIPE if capture else None)
        try:
            if source and process.stdin:
                feed(source, references.trace_name(), process.stdin)
            elif packed and process.stdin:
                with contextlib.suppress(BrokenPipeError), process.stdin:
                    process.stdin.write(packed)
            yield process
            status = process.wait()
        finally:
            # It dies before its input is closed, lest it report on half of a trace.
            process.kill()
            process.wait()
            for pipe in filter(None, (process.stdin, process.stdout)):
                with contextlib.suppress(BrokenPipeError):
                    pipe.close()
    if status == -signal.SIGPIPE:
        raise BrokenPipeError
    if status < 0:
        raise UserError(
            f"the host engine died of {signal.Signals(-status).name}. If it was running a new "
            "policy, PAGELAB_ENGINE=engine-sanitized finds the line", MACHINE_FAILED)
    if status:
        raise EngineFailed(status)


def host_output(arguments: Sequence[str], references: References = References()) -> bytes:
    with host_engine(arguments, references) as process:
        assert process.stdout
        output = process.stdout.read()
    return output


def packed_pages(packed: bytes) -> int:
    """The distinct pages of a trace that the engine has packed."""
    return int(PACKED_HEADER.unpack_from(packed)[3])


def kernel_options(packed: bytes, frames: int | None) -> dict[str, object]:
    """A machine in which the replay's own pages are the only ones that are ever evicted."""
    pages = packed_pages(packed)
    tables = 3 * len(packed) // PAGE_SIZE  # the references, their next uses, a record of each page
    return {
        "frames": min(frames or pages, pages) * 9 // 8 + tables + SPARE_FRAMES,
        "swap": pages * PAGE_SIZE + SPARE_SWAP,
        "latency": 0,
        "load-control": "off",
    }


def run_in_kernel(
    arguments: Sequence[str],
    frames: int | str | None,
    references: References,
    write: Callable[[bytes], object],
    options: Mapping[str, object] | None = None,
    timeout: float | None = None,
) -> dict[str, int]:
    """Boots into /bin/replay, passes its output to `write`, and returns the kernel's counters."""
    from pagelab import channels, machine

    packed = host_output(["pack", *arguments], references)
    # Of the flags that shape the input, the guest gets only those that its table shows.
    shown = [flag for flag in references.flags if flag.startswith(("--random=", "--page-size="))]
    result = machine.run(
        ["replay", *arguments, *shown, f"--packed={PACKED_NAME}"],
        options={**kernel_options(packed, int(frames or 0)), **(options or {})},
        files={PACKED_NAME: packed},
        timeout=timeout,
        listeners={channels.STDOUT: write, channels.STDERR: write_errors},
    )
    if result.status:
        raise EngineFailed(result.status)
    return result.stats


def write_errors(data: bytes) -> None:
    sys.stderr.buffer.write(data)
    sys.stderr.buffer.flush()


def parse(output: bytes) -> Json:
    """A policy's own texts are cut to length, perhaps in the middle of a character."""
    try:
        result: Json = json.loads(output.decode(errors="replace"))
    except json.JSONDecodeError:
        result = {}
    if not result or not isinstance(result, dict):
        raise UserError("the engine's results are mixed with other text. If a policy prints, it "
                        "must use policy_printf, not printf", MACHINE_FAILED)
    return result


def replay(policy: str, frames: int | None, references: References, *flags: str,
           engine: str = "host") -> Json:
    """What `pagelab replay --json` prints. `flags` are such as --steps and --seed=3."""
    arguments = [f"--policy={policy}", "--json", *flags]
    arguments += [] if frames is None else [f"--frames={frames}"]
    if engine == "host":
        return parse(host_output(["replay", *arguments], references))
    output = bytearray()
    run_in_kernel(arguments, frames, references, output.extend)
    return parse(bytes(output))


def sweep(points: Sequence[Point], references: References, *flags: str) -> Iterator[Json]:
    """Reads the references once, and yields the host engine's result for each point in turn."""
    from pagelab import sweep_jobs

    return sweep_jobs.sweep(points, references, flags)


def policies(*specs: str) -> list[Json]:
    """Describes the policies that these SPECs name, or else all of them."""
    return [parse(line) for line in host_output(["policies", *specs]).splitlines()]
