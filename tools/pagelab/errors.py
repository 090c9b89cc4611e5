"""Failures that are reported in a sentence, and the exit statuses that are not a program's own."""

import contextlib
from collections.abc import Iterator

USAGE = 2
TIMED_OUT = 124
MACHINE_FAILED = 125  # a panic, a refused option, or no way to start
CANNOT_EXECUTE = 126
NO_SUCH_PROGRAM = 127


class UserError(Exception):
    """Something that the user can put right. It is printed as "pagelab: message"."""

    def __init__(self, message: str, status: int = USAGE) -> None:
        super().__init__(message)
        self.status = status


@contextlib.contextmanager
def holding(what: object, status: int = MACHINE_FAILED) -> Iterator[None]:
    """For a block that takes something of any size into memory, on which there may be a limit."""
    try:
        yield
    except MemoryError:
        raise UserError(f"not enough memory on the host for {what}", status) from None


def describe(error: OSError) -> str:
    """The file and the cause, as a Unix tool would give them."""
    cause = error.strerror or str(error)
    return f"{error.filename}: {cause}" if error.filename else cause
