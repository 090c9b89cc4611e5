"""What make installs, says and rebuilds. apt-get is a stand-in that only keeps a log."""

import os
import re
import shutil

import pytest
from host import environment, make, path_without, write_script

from pagelab.build import ROOT, cross_tool, find_make

CROSS_COMPILERS = ["i686-linux-gnu-gcc", "i686-elf-gcc"]


def with_fake_apt(folder, *absent, conflict="", unknown="no-such-package"):
    """A PATH that lacks some commands until its apt-get has installed anything.

    That apt-get has no package `unknown`, and would remove the package `conflict`.
    """
    path = path_without(folder / "bin", *absent)
    restore = "; ".join(f"ln -sf {real} '{path}'" for real in map(shutil.which, absent) if real)
    write_script(path / "apt-get", f"""
        case $* in *--simulate*) [ -z "{conflict}" ] || echo "Remv {conflict} [1.0]"; exit ;; esac
        echo "$*" >>"{folder}/log"
        case $* in *{unknown}*) exit 100 ;; *install*) {restore or ":"} ;; esac""")
    write_script(path / "sudo", '[ "$1" != -n ] || shift; exec "$@"')
    return path


def installed(folder):
    log = (folder / "log").read_text().splitlines() if (folder / "log").exists() else []
    return [name for line in log for name in line.partition("-recommends ")[2].split()]


def check_only(folder, groups="guest"):
    """make's words for a goal that needs the packages of these groups, and builds nothing."""
    return ["--eval=nothing: ; @echo went on", "nothing", f"GROUPS_nothing={groups}",
            f"BUILD={folder}/build"]


def test_a_goal_installs_what_it_lacks_once_and_nothing_else(tmp_path):
    path = with_fake_apt(tmp_path, "nasm", "qemu-system-i386", "clang-tidy", "valgrind")
    for first_time in (True, False):
        done = make(*check_only(tmp_path, "$(GROUPS_gdb)"), PATH=path)
        assert done.returncode == 0, done.stderr
        assert ("missing: nasm qemu-system-x86\n" in done.stderr) == first_time
        assert installed(tmp_path) == ["nasm", "qemu-system-x86"]
    assert "--no-remove" in (tmp_path / "log").read_text()


def test_without_a_terminal_nothing_is_removed(tmp_path):
    path = with_fake_apt(tmp_path, "nasm", conflict="g++-multilib")
    done = make(*check_only(tmp_path), PATH=path)
    assert done.returncode != 0 and "would have to remove: g++-multilib\n" in done.stderr
    assert installed(tmp_path) == []


@pytest.mark.parametrize("answer, packages, status", [("y", ["nasm"], 0), ("", [], 2)])
def test_a_removal_needs_a_yes_of_its_own(tmp_path, terminal, answer, packages, status):
    path = with_fake_apt(tmp_path, "nasm", conflict="g++-multilib")
    child = terminal([find_make(), *check_only(tmp_path)], cwd=ROOT, env=environment(PATH=path))
    child.expect_exact("[Y/n]")
    child.sendline("y")
    child.expect_exact("[y/N]")
    assert "remove: g++-multilib" in child.before and installed(tmp_path) == []
    child.sendline(answer)
    child.finish()
    assert (installed(tmp_path), child.exitstatus) == (packages, status)


def test_what_cannot_be_had_is_tried_once(tmp_path):
    path = with_fake_apt(tmp_path, unknown="xorriso")
    (path / "xorriso").unlink(missing_ok=True)
    logs = []
    for _ in range(2):
        done = make(*check_only(tmp_path, "grub"), PATH=path)
        assert done.returncode == 0 and re.search("going on without:.* xorriso", done.stderr)
        logs.append((tmp_path / "log").read_text())
    assert logs[0] == logs[1] and installed(tmp_path).count("xorriso") == 1


def test_a_gdb_that_cannot_debug_the_i386_does_not_count(tmp_path, pagelab):
    path = with_fake_apt(tmp_path, "gdb", "gdb-multiarch", "i686-elf-gdb")
    write_script(path / "gdb", "case $* in *i386*) echo 'Undefined item: i386' >&2; exit 1; esac")
    doctor = pagelab("doctor", env={"PATH": str(path), "GDB": ""})
    assert "missing  make gdb               gdb-multiarch\n" in doctor.stdout
    assert "GDB is 'gdb', but" in make(*check_only(tmp_path, "gdb"), PATH=path, GDB="gdb").stderr
    make(*check_only(tmp_path, "gdb"), PATH=path, GDB=None)
    assert installed(tmp_path) == ["gdb-multiarch"]


def test_an_old_python_is_named(tmp_path):
    write_script(tmp_path / "python3", "echo Python 3.9.6")
    done = make(*check_only(tmp_path), PYTHON=tmp_path / "python3",
                PATH=path_without(tmp_path / "bin"))
    assert done.returncode != 0 and "cannot go on without: python>=3.10\n" in done.stderr


def test_the_launcher_passes_over_an_old_make(tmp_path, pagelab):
    path = path_without(tmp_path / "bin", "make", "gmake")
    write_script(path / "make", '[ "$1" = --version ] && echo GNU Make 3.81')
    elsewhere = {"PATH": str(path), "MAKE": "make"}
    assert "GNU make 4.2 or later" in pagelab("run", "echo", env=elsewhere).stderr
    (path / "gmake").symlink_to(find_make())
    assert pagelab("run", "echo", "built", env=elsewhere).stdout == "built\n"


@pytest.mark.parametrize("words", [["help"], ["-n", "all"], ["-npq"]])
def test_looking_installs_and_writes_nothing(tmp_path, words):
    make(*words, f"BUILD={tmp_path}/build", PATH=with_fake_apt(tmp_path, "nasm"))
    assert os.listdir(tmp_path) == ["bin"]


@pytest.mark.parametrize("answer, packages, status", [("", ["nasm"], 0), ("n", [], 2)])
def test_on_a_terminal_it_asks_first(tmp_path, terminal, answer, packages, status):
    child = terminal([find_make(), *check_only(tmp_path)], cwd=ROOT,
                     env=environment(PATH=with_fake_apt(tmp_path, "nasm")))
    child.expect_exact("[Y/n]")
    assert "nasm" in child.before and installed(tmp_path) == []
    child.sendline(answer)
    child.finish()
    assert (installed(tmp_path), child.exitstatus) == (packages, status)


def test_without_apt_it_names_what_is_missing(tmp_path):
    path = path_without(tmp_path / "bin", "nasm", "qemu-system-i386")
    done = make("qemu", f"BUILD={tmp_path}/build", PATH=path)
    assert done.returncode != 0
    assert "cannot go on without: nasm qemu-system-i386\n" in done.stderr


@pytest.mark.parametrize("prefix", ["i686-elf-", ""])
def test_another_compiler_that_can_do_the_job_is_used(tmp_path, prefix):
    path = with_fake_apt(tmp_path, *CROSS_COMPILERS, "gcc", "ld")
    for tool in ("gcc", "ld"):
        write_script(path / f"{prefix}{tool}", f'PATH=/usr/bin exec {cross_tool(tool)} "$@"')
    done = make(f"{tmp_path}/build/user-obj/lib/string.o", f"BUILD={tmp_path}/build", "V=1",
                PATH=path, CROSS=None)
    assert done.returncode == 0 and done.stdout.startswith(f"{prefix}gcc ")
    assert " -m32 " in done.stdout and installed(tmp_path) == []


def test_a_gcc_that_cannot_link_for_the_i386_is_not_used(tmp_path):
    path = path_without(tmp_path / "bin", *CROSS_COMPILERS, "gcc")
    write_script(path / "gcc", "case $* in *-m32*-lgcc*) exit 1; esac")
    done = make(*check_only(tmp_path), PATH=path, CROSS=None)
    assert "apt-get install gcc-i686-linux-gnu" in done.stderr


def test_a_wrong_cross_prefix_is_named_and_installs_nothing(tmp_path):
    done = make("CROSS=z80-", f"BUILD={tmp_path}/build", PATH=with_fake_apt(tmp_path, "nasm"))
    assert done.returncode != 0 and "no z80-gcc" in done.stderr
    assert installed(tmp_path) == []


def test_warnings_are_errors_only_in_ci(tmp_path):
    words = ["-n", f"BUILD={tmp_path}/build"]
    assert "-Werror" not in make(*words, CI=None).stdout
    compiles = [line for line in make(*words, CI="true").stdout.splitlines() if " -c " in line]
    assert compiles and all("-Werror" in line for line in compiles)


def test_only_a_change_of_flags_compiles_again(tmp_path):
    words = [f"{tmp_path}/build/user-obj/lib/string.o", f"BUILD={tmp_path}/build", "V=1"]
    compiled = [" -c " in make(*words, *flags).stdout
                for flags in ([], [], ["WARNINGS=-Wall"], ["WARNINGS=-Wall"], [])]
    assert compiled == [True, False, True, False, True]
    assert " -c " not in make(*words, CI="true").stdout + make(*words, CI=None).stdout


def test_help_lists_the_targets():
    listed = {line.split()[1] for line in make("help").stdout.splitlines()}
    assert listed >= {"qemu", "gdb", "qemu-gdb", "test", "lint", "bench", "iso", "install", "dist"}


def test_doctor_boots(pagelab):
    done = pagelab("doctor")
    assert done.returncode == 0 and "ok       boot " in done.stdout


def test_doctor_names_the_packages(pagelab, tmp_path):
    path = path_without(tmp_path / "bin", "qemu-system-i386", "clang-tidy", "xorriso")
    done = pagelab("doctor", env={"PATH": str(path)})
    assert done.returncode == 1
    assert "missing  pagelab run            qemu-system-x86\n" in done.stdout
    optional, command = (set(line.split()) for line in done.stdout.splitlines()[-2:])
    assert command >= {"apt-get", "clang-tidy", "qemu-system-x86"}
    assert "xorriso" in optional - command
