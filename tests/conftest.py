"""The fixtures of every test, and the closing line of `make test`."""

import contextlib
import os
import platform
import re
import resource
import signal
import subprocess
from pathlib import Path
from types import SimpleNamespace

import browser
import pytest
from host import need_grub
from terminal import Terminal

from pagelab import boot, build, grub, machine, qemu

ROOT = build.ROOT
TIME_LIMIT = 120  # seconds of wall time: it catches a hang, and measures nothing


@pytest.fixture(scope="session")
def run():
    """run("loop", 100, options="frames=64 policy=fifo") boots once and gives a machine.Result.

    The program is a built-in name or a host path. The keywords are those of machine.run.
    """
    def run(*argv, timeout=TIME_LIMIT, **how):
        return machine.run([str(word) for word in argv], timeout=timeout, **how)

    return run


@pytest.fixture(scope="session")
def pagelab():
    """pagelab("run", "--", "echo") runs the launcher and gives a CompletedProcess, in text.

    `env` adds to the environment. The other keywords are those of subprocess.run.
    """
    def pagelab(*words, env=None, **how):
        how = {"text": True, "timeout": TIME_LIMIT, **how}
        if "input" not in how:
            how.setdefault("stdin", subprocess.DEVNULL)
        command = [ROOT / "pagelab", *map(str, words)]
        environment = {**os.environ, **(env or {})}
        return subprocess.run(command, env=environment, capture_output=True, **how)

    return pagelab


@pytest.fixture(scope="session")
def program():
    """program("NAME") is the path of tests/programs/NAME.c, built with PageLab's C library."""
    return lambda name: build.ensure(f"tests/{name}") / "tests" / name


@pytest.fixture(scope="session")
def probe(run, program):
    """probe("paging", "stack") runs a scenario (see programs/probe.h): its reports, by label."""
    def probe(name, *scenario, options="", **how):
        result = run(program(name), *scenario, options=options, **how)
        assert result.status == 0, result.stderr.decode()
        reports = {"result": result}
        for label, *fields in map(str.split, result.stdout.decode().splitlines()):
            pairs = (field.split("=") for field in fields)
            reports[label] = SimpleNamespace(**{key: int(value) for key, value in pairs})
        return reports

    return probe


@pytest.fixture(scope="session")
def glibc_program(tmp_path_factory):
    """glibc_program(source, *flags) is the path of a C file built as a student would build it.

    The source is a path from the project's root, or with name="NAME" the text itself.
    """
    def glibc_program(source, *flags, name=None):
        output = tmp_path_factory.mktemp("glibc") / (name or Path(source).stem)
        if name:
            output.with_suffix(".c").write_text(source)
        path = output.with_suffix(".c") if name else ROOT / source
        command = [*build.linux_compiler(), "-static", "-O2", "-g", f"-I{ROOT}", path, *flags]
        subprocess.run([*command, "-o", output], check=True)
        return output

    return glibc_program


def usual_signals():
    """A child inherits those that are ignored or blocked, as some are after `nohup make test &`."""
    for number in signal.valid_signals() - {signal.SIGKILL, signal.SIGSTOP}:
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])


def as_in_the_guest():
    usual_signals()
    os.umask(0o022)
    for limit, value in [(resource.RLIMIT_CORE, 0), (resource.RLIMIT_STACK, 8 << 20),
                         (resource.RLIMIT_NOFILE, 1024)]:
        resource.setrlimit(limit, (value, resource.getrlimit(limit)[1]))


@pytest.fixture(scope="session")
def host_runs_i386():
    """An emulator, such as an ARM host may start for these programs, is no witness of Linux."""
    if not re.fullmatch("x86_64|i.86", platform.machine()):
        return False
    try:
        echo = build.ensure("user/echo") / "user/echo"
        return subprocess.run([echo, "yes"], capture_output=True).stdout == b"yes\n"
    except OSError:
        return False


@pytest.fixture
def on_linux(tmp_path, host_runs_i386):
    """Runs a program on the host as the guest would, and gives its status, stdout and stderr."""
    def on_linux(path, *arguments, stdin=b""):
        if not host_runs_i386:
            pytest.skip("this host cannot run i386 programs")
        (tmp_path / path.name).symlink_to(path)
        done = subprocess.run([f"./{path.name}", *arguments], cwd=tmp_path, env={}, timeout=60,
                              input=stdin, capture_output=True, preexec_fn=as_in_the_guest)
        status = done.returncode if done.returncode >= 0 else 128 - done.returncode
        return status, done.stdout, done.stderr

    return on_linux


@pytest.fixture
def terminal():
    """terminal(command) starts a Terminal that ends with the test."""
    die_with_parent = qemu.dying_with_parent()

    def prepare():
        usual_signals()
        die_with_parent()

    with contextlib.ExitStack() as stack:
        def terminal(command, **how):
            child = Terminal([str(word) for word in command], preexec_fn=prepare, **how)
            stack.callback(child.stop)
            return child

        yield terminal


@pytest.fixture
def shell(terminal, tmp_path_factory):
    """shell("frames=64") boots to the prompt, in real time, and gives a Terminal.

    `files` are as for `run`. With through_grub=True the machine boots from a CD image.
    """
    def shell(options=(), files=(), through_grub=False, qemu_flags=()):
        folder = tmp_path_factory.mktemp("shell")
        options = boot.parse_options(options)
        if through_grub:
            need_grub()
            assert not files, "the CD image holds only the built-in programs"
            grub.make_image(folder / "pagelab.iso", boot.command_line(options))
            command = grub.boot_command(folder / "pagelab.iso", boot.memory_mib(options, 0),
                                        boot.processors(options))
        else:
            command = qemu.direct_boot(folder, options, [], boot.read_files(files))
        child = terminal([*command, "-serial", "mon:stdio", *qemu_flags], cwd=folder)
        child.banner = child.prompt()
        return child

    return shell


@pytest.fixture(scope="session")
def shared():
    """The folder beside the checkout that holds other people's traces."""
    folder = ROOT.parent / "shared"
    if not (folder / "traces").is_dir():
        pytest.skip("../shared, which holds the public traces, is absent")
    return folder


def pytest_configure():
    if folder := browser.temporary_root():
        os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", str(folder))  # where each tmp_path is made


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if not reporter or hasattr(config, "workerinput") or config.option.collectonly:
        return
    passed, failed, errors = (
        len(reporter.stats.get(outcome, ())) for outcome in ("passed", "failed", "error")
    )
    reporter.write_line(f"{passed} passed, {failed + errors} failed")
