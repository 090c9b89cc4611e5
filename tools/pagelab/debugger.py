"""Starts GDB on the kernel, with the commands in tools/pagelab_gdb/."""

import contextlib
import os
import shlex
import signal
import socket
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from pagelab import boot, build, channels, machine, qemu
from pagelab.commands.run import writer
from pagelab.errors import UserError

FIRST_PORT, PORTS = 26000, 100


def find_gdb() -> str:
    names = [os.environ["GDB"]] if "GDB" in os.environ else ["gdb-multiarch", "i686-elf-gdb", "gdb"]
    if path := build.find_command(*names):
        return path
    raise UserError(f"{names[-1]} is not installed; see `pagelab doctor`")


def is_host_program(name: str) -> bool:
    built_in = boot.built_in_programs(build.FOLDER / qemu.PROGRAMS)
    return name.removeprefix("/bin/") not in built_in and Path(name).is_file()


def script(address: str, host_programs: Sequence[str]) -> str:
    """GDB commands that load the symbols and our commands, and connect."""
    programs = [str(Path(name).absolute()) for name in host_programs if Path(name).is_file()]
    arguments = (str(build.ROOT), str(build.FOLDER), programs, address)
    return (
        f"python import sys; sys.path.insert(0, {str(build.ROOT / 'tools')!r})\n"
        "python import pagelab_gdb\n"
        f"python pagelab_gdb.start{arguments!r}\n"
    )


def show(records: Iterator[tuple[str, bytes]], ended: threading.Event) -> None:
    listeners = {channels.STDOUT: writer(1), channels.STDERR: writer(2)}
    output = machine.Output(listeners, may_restart=False, kernel=qemu.DEBUG_KERNEL)
    with contextlib.suppress(OSError):  # the port is closed when GDB ends first
        for channel, data in records:
            output.receive(channel, data)
    ended.set()


def debug(argv: Sequence[str], options: boot.Options, files: Sequence[str]) -> int:
    """Boots as `pagelab run` does, and leaves the user in GDB at the program's first fault."""
    gdb = find_gdb()
    job = machine.prepare(argv, options, files, kernel=qemu.DEBUG_KERNEL)
    with tempfile.TemporaryDirectory(prefix="pagelab-") as name:
        stub, commands = Path(name) / "stub", Path(name) / "commands"
        device = f"socket,id=stub,server=on,wait=off,path={qemu.quoted(stub)}"
        job.qemu_flags += ["-S", "-chardev", device, "-gdb", "chardev:stub"]
        programs = [*filter(is_host_program, argv[:1]), *files]
        commands.write_text(script(str(stub), programs) + "python pagelab_gdb.run_to_fault()\n")
        with machine.booted(job, None) as records:
            ended = threading.Event()
            threading.Thread(target=show, args=(records, ended), daemon=True).start()
            while not stub.exists():
                if ended.is_set():
                    raise boot.refuse("QEMU did not start")
                time.sleep(0.01)
            signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for GDB
            flags = shlex.split(os.environ.get("GDB_FLAGS", ""))
            with qemu.started([gdb, "-q", "-x", str(commands), *flags]) as process:
                if process.wait() != 0:
                    ended.wait(1)  # for the kernel's last words
                return process.returncode


def free_port() -> int:
    for port in range(FIRST_PORT, FIRST_PORT + PORTS):
        with socket.socket() as probe, contextlib.suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port
    raise UserError(f"ports {FIRST_PORT} to {FIRST_PORT + PORTS - 1} are all in use")


@contextlib.contextmanager
def waiting_on_loopback(host_programs: Sequence[str]) -> Iterator[list[str]]:
    """Gives the flags with which QEMU waits for GDB, and tells the user how to connect."""
    port = free_port()
    commands = build.FOLDER / f"gdb-{port}"
    commands.write_text(script(f"127.0.0.1:{port}", host_programs))
    try:
        command = shlex.join([Path(find_gdb()).name, "-q", "-x", str(commands)])
        print(f"pagelab: waiting for GDB. In another terminal, run:\n  {command}", file=sys.stderr)
        yield ["-S", "-gdb", f"tcp:127.0.0.1:{port}"]
    finally:
        commands.unlink(missing_ok=True)
