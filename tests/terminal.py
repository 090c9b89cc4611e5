"""Typing into the guest's shell over its serial line."""

import re
import signal

import pexpect

PROMPT = "pagelab$ "
CONTROL_SEQUENCE = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|\r")


def plain(text):
    return CONTROL_SEQUENCE.sub("", text)


class Terminal(pexpect.spawn):
    """A pexpect child on an 80x24 terminal, with helpers for the shell's prompt."""

    def __init__(self, command, timeout=60, **how):
        super().__init__(command[0], command[1:], timeout=timeout, encoding="utf-8",
                         codec_errors="replace", dimensions=(24, 80), **how)
        self.delaybeforesend = None
        self.ptyproc.delayafterclose = 0
        self.banner = ""
        del self.command  # pexpect's attribute would hide the method

    def prompt(self):
        """Waits for the next prompt, and returns the text before it."""
        self.expect_exact(PROMPT)
        return plain(self.before)

    def command(self, line):
        """Types a line, and returns what was printed between its echo and the next prompt."""
        self.send(line + "\r")
        self.expect_exact("\n")
        return self.prompt()

    def finish(self):
        """Waits for the child to end, and returns its last words."""
        self.expect(pexpect.EOF)
        self.wait()
        return plain(self.before)

    def stop(self):
        """Ends the child, and waits as long as a busy host needs. Its own children get SIGHUP."""
        self.kill(signal.SIGKILL)
        self.wait()
        self.close()
