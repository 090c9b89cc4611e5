"""The kernel's events (mm/observers/events.h), and the same as JSON that Perfetto opens."""

import enum
import json
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

Json = dict[str, Any]

RECORD = struct.Struct("<QIIIHBB")  # struct event_record in mm/observers/events.c
NAME_BYTES = 20
BY_WRITE = 1 << 31
FAULT_NAMES = [  # by enum page_source
    "refill", "shared page", "zero fill", "copy on write", "rescue", "file read", "swap in",
    "4 MiB page",
]
KERNEL_PID = 1  # no program has it. It stands for the daemon, and for pages that nobody maps
PID_LIMIT = 100_000


class Kind(enum.IntEnum):
    FAULT, EVICTION, CLEANING, DAEMON_RUN, SUSPEND, RESUME, SAMPLE, NAME, SHOOTDOWN = range(9)


class Track(enum.IntEnum):
    """Slices of one track must not overlap, and a process can be suspended inside a fault."""

    FAULTS, PAGES_OUT, LOAD_CONTROL, SWAP_DAEMON, SHOOTDOWNS = range(5)


class Event(NamedTuple):
    start_ns: int  # since boot
    duration_ns: int
    address: int
    value: int  # depends on the kind
    pid: int
    kind: int
    cpu: int  # the processor that was in the kernel when it ended

    def source(self) -> str:
        """Where a fault found its page."""
        return FAULT_NAMES[self.value & ~BY_WRITE]


def decode(data: bytes) -> Iterator[Event]:
    """The events in what came on the channel, in the order in which they ended."""
    events = map(Event._make, RECORD.iter_unpack(data))
    return (event for event in events if event.kind != Kind.NAME)


def process_names(data: bytes) -> dict[int, str]:
    """What each process was called last."""
    records = struct.iter_unpack(f"<{NAME_BYTES}sHBx", data)
    return {pid: name.rstrip(b"\0").decode(errors="replace")
            for name, pid, kind in records if kind == Kind.NAME}


def entry(event: Event, track: Track, phase: str, category: str, name: str, **args: object) -> Json:
    """The format's phases are X for a span, B and E for its two ends, i an instant, C a counter."""
    pid = event.pid or KERNEL_PID
    result = {"name": name, "cat": category, "ph": phase, "ts": event.start_ns / 1000, "pid": pid,
              "tid": track * PID_LIMIT + pid, "args": args}
    if phase != "C":  # each argument of a counter would be drawn as a curve
        args["cpu"] = event.cpu
    return {**result, "dur": event.duration_ns / 1000} if phase == "X" else result


def translate(event: Event) -> Json:
    value, flagged = event.value & ~BY_WRITE, bool(event.value & BY_WRITE)
    address = f"{event.address:#010x}" if event.address else "none"
    if event.kind == Kind.FAULT:
        return entry(event, Track.FAULTS, "X", "fault", event.source(), address=address,
                     access="write" if flagged else "read")
    if event.kind == Kind.EVICTION:
        return entry(event, Track.PAGES_OUT, "i", "replacement", "eviction", address=address,
                     frame=value, dirty=flagged)
    if event.kind == Kind.CLEANING:
        return entry(event, Track.PAGES_OUT, "i", "cleaning", "cleaning", address=address,
                     frame=value)
    if event.kind == Kind.DAEMON_RUN:
        return entry(event, Track.SWAP_DAEMON, "X", "daemon", "daemon run", evicted=value)
    if event.kind == Kind.SHOOTDOWN:
        return entry(event, Track.SHOOTDOWNS, "X", "TLB", "shootdown", address=address,
                     interrupted=value)
    if event.kind == Kind.SAMPLE:
        return entry(event, Track.FAULTS, "C", "load control", "working set", pages=value)
    phase = "B" if event.kind == Kind.SUSPEND else "E"
    return entry(event, Track.LOAD_CONTROL, phase, "load control", "suspended", working_set=value)


def trace_entries(data: bytes, lost: int | None) -> Iterator[Json]:
    threads, end = set(), 0.0
    for item in map(translate, decode(data)):
        threads.add((item["pid"], item["tid"]))
        end = max(end, item["ts"] + item.get("dur", 0))
        yield item
    if lost != 0:  # Perfetto does not show otherData, so the timeline says it too
        name = "the run was cut short" if lost is None else f"{lost} later events were lost"
        yield {"name": name, "cat": "trace", "ph": "i", "s": "g", "ts": end, "pid": KERNEL_PID,
               "tid": KERNEL_PID}

    names = {**process_names(data), KERNEL_PID: "kernel"}
    for pid in sorted({pid for pid, _ in threads}):
        yield {"name": "process_name", "ph": "M", "pid": pid, "args": {"name": names[pid]}}
    for pid, tid in sorted(threads):
        name = Track(tid // PID_LIMIT).name.lower().replace("_", " ")
        yield {"name": "thread_name", "ph": "M", "pid": pid, "tid": tid, "args": {"name": name}}


def write_trace(path: Path, data: bytes, lost: int | None) -> int:
    """Returns how many events it wrote. `lost` is None if the kernel never got to say."""
    count = sum(1 for _ in decode(data))
    other = json.dumps({"events": count, "events_lost": lost})
    with open(path, "w") as file:
        file.write(f'{{"displayTimeUnit": "ns", "otherData": {other}, "traceEvents": [')
        for index, item in enumerate(trace_entries(data, lost)):
            file.write((",\n" if index else "\n") + json.dumps(item))
        file.write("\n]}\n")
    return count
