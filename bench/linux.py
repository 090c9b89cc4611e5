"""Runs jobs under Debian's Linux, many to a boot, each in a cgroup that holds its frames."""

import shlex
import stat
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.job import SECONDS_PER_JOB, BenchError, Job, Outcome, parse_report
from pagelab import build, qemu

PACKAGE = "debian/linux"  # in the build folder
MEMORY_MIB = 640  # all of it low memory, which Linux reaches most cheaply
# In the order of loading.
MODULES = "brd configfs null_blk crc16 crc32c_generic mbcache jbd2 ext4".split()
# Linux is spared what PageLab does not do. With nokmem, a cgroup's limit counts user pages alone.
COMMAND_LINE = (
    "mitigations=off transparent_hugepage=never init_on_alloc=0 cgroup.memory=nokmem "
    "cryptomgr.notests noisapnp nokaslr console=ttyS0 loglevel=1 panic=-1"
)


@dataclass(frozen=True)
class Setting:
    mglru: bool
    page_cluster: int

    def __str__(self) -> str:
        return f"{'MGLRU' if self.mglru else 'two lists'}, cluster {self.page_cluster}"


SETTINGS = [Setting(mglru, cluster) for cluster in (0, 3) for mglru in (False, True)]
Trial = tuple[Job, Setting]


def cpio_archive(members: Mapping[str, bytes]) -> bytes:
    """An initramfs in the "newc" format. A name that ends in a slash is a folder."""
    archive = bytearray()
    for inode, (name, data) in enumerate([*members.items(), ("TRAILER!!!", b"")], 1):
        mode = 0o755 | (stat.S_IFDIR if name.endswith("/") else stat.S_IFREG)
        path = name.rstrip("/").encode() + b"\0"
        fields = [inode, mode, 0, 0, 1, 0, len(data), 0, 0, 0, 0, len(path), 0]
        header = b"070701" + b"".join(b"%08x" % field for field in fields)
        for part in (header + path, data):
            archive += part
            archive += bytes(-len(archive) % 4)
    return bytes(archive)


def job_line(job: Job, setting: Setting) -> str:
    words = [job.frames, job.latency, "y" if setting.mglru else "n", setting.page_cluster]
    words += [f"/disk/{job.program.name}", *job.arguments.split()]
    return f"job {shlex.join(map(str, words))}\n"


def parse_console(console: str, trials: Sequence[Trial]) -> list[Outcome]:
    """Splits what linux-init.sh printed into one outcome for each trial."""
    rest = console.partition("start of jobs")[2]
    outcomes = []
    for job, setting in trials:
        output, ended, rest = rest.partition("end of job:")
        if not ended:
            raise BenchError(f"Linux stopped before it finished {job}:\n{console[-2000:]}")
        line, _, rest = rest.partition("\n")
        ending = parse_report(line)
        if ending["status"]:
            raise BenchError(f"Linux ({setting}) gave status {ending['status']} for {job}:{output}")
        outcomes.append(Outcome(parse_report(output), ending["page_ins"], setting=str(setting)))
    return outcomes


def kernel() -> Path:
    return next((build.FOLDER / PACKAGE / "boot").glob("vmlinuz-*"))


def version() -> str:
    return kernel().name.removeprefix("vmlinuz-")


def initramfs(trials: Sequence[Trial]) -> bytes:
    members = {
        "init": Path(__file__).with_name("linux-init.sh").read_bytes(),
        "busybox": (build.FOLDER / "busybox").read_bytes(),
        "jobs": "".join(job_line(*trial) for trial in trials).encode(),
        "modules/": b"",
        "programs/": b"",
        "files/": b"",
    }
    modules = {path.stem: path for path in (build.FOLDER / PACKAGE).rglob("*.ko")}
    for order, name in enumerate(MODULES):
        if name not in modules:
            raise BenchError(f"Linux {version()} has no {name}.ko; Debian 12's kernel does")
        members[f"modules/{order}-{name}.ko"] = modules[name].read_bytes()
    for job, _ in trials:
        members[f"programs/{job.program.name}"] = job.program.read_bytes()
        members.update({f"files/{path.name}": path.read_bytes() for path in job.files})
    return cpio_archive(members)


def run(trials: Sequence[Trial]) -> list[Outcome]:
    """Boots once, on the machine that `pagelab run` uses, with a serial port added."""
    command = [*qemu.machine(MEMORY_MIB), *qemu.INSTRUCTION_CLOCK, *qemu.user_flags()]
    command += ["-serial", "stdio", "-kernel", str(kernel()), "-append", COMMAND_LINE]
    with tempfile.NamedTemporaryFile(prefix="pagelab-") as archive:
        archive.write(initramfs(trials))
        archive.flush()
        with qemu.started(
            [*command, "-initrd", archive.name],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ) as process:
            try:
                console, _ = process.communicate(timeout=SECONDS_PER_JOB * len(trials))
            except subprocess.TimeoutExpired as error:
                raise BenchError(f"Linux did not finish in {error.timeout:.0f} s") from None
    return parse_console(console.decode(errors="replace"), trials)
