"""Turns the addresses that a panic prints into functions and lines."""

import re
import subprocess
from pathlib import Path

from pagelab import build

BACKTRACE = re.compile(rb"backtrace:((?: 0x[0-9a-f]+)+)\s*")
# A file and line, without the path of the checkout in which the kernel was built.
SOURCE = re.compile(rb"\b(kernel(/\w+)?|mm(/\w+){0,2}|arch/x86|lib|boot)/[^/]+:\d+")


def annotate(line: bytes, kernel: Path) -> bytes:
    """A line of kernel output, followed by one for each call if it is a backtrace."""
    match = BACKTRACE.fullmatch(line)
    if not match or not (tool := build.cross_tool("addr2line") or build.find_command("addr2line")):
        return line
    # After the first, these are return addresses. The call is just before, maybe on another line.
    first, *returns = (int(word, 16) for word in match[1].split())
    calls = [hex(first), *(hex(max(address - 1, 0)) for address in returns)]
    command = [tool, "--functions", "--inlines", "-e", str(kernel), *calls]
    answer = subprocess.run(command, capture_output=True).stdout.splitlines()
    for function, place in zip(answer[::2], answer[1::2]):
        source = SOURCE.search(place)
        line += b"  %s at %s\n" % (function, source[0] if source else place)
    return line
