"""Turns the addresses that a panic prints into functions and lines."""

import re
import subprocess
from pathlib import Path

from pagelab import build

BACKTRACE = re.compile(rb"backtrace:((?: 0x[0-9a-f]+)+)\s*")


def annotate(line: bytes, kernel: Path) -> bytes:
    """A line of kernel output, followed by one for each call if it is a backtrace."""
    match = BACKTRACE.fullmatch(line)
    if not match or not (tool := build.cross_tool("addr2line") or build.find_command("addr2line")):
        return line
    # These are return addresses. The call is just before, and may be on another line.
    calls = [hex(max(int(word, 16) - 1, 0)) for word in match[1].split()]
    command = [tool, "--functions", "--inlines", "-e", str(kernel), *calls]
    answer = subprocess.run(command, capture_output=True).stdout.splitlines()
    for function, place in zip(answer[::2], answer[1::2]):
        place = re.sub(rb"^(\./+)+| \(discriminator.*", b"", place)
        line += b"  %s at %s\n" % (function, place)
    return line
