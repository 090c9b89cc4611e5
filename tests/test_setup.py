"""What make installs, says and rebuilds. apt-get is a stand-in that only keeps a log."""

import os
import shutil

import pytest
from host import environment, make, path_without, write_script

from pagelab.build import FOLDER_NAME, ROOT, ensure

CHECKING_ONLY = "--eval=nothing: ; @echo went on"  # a goal that needs the kernel's tools


def with_fake_apt(folder, *absent):
    """A PATH that lacks some commands until its apt-get is asked to install anything."""
    path = path_without(folder / "bin", *absent)
    restore = "; ".join(f"ln -sf {shutil.which(name)} '{path}'" for name in absent)
    write_script(path / "apt-get", f'echo "$*" >>"{folder}/log"\n'
                                   f'case $* in *install*) {restore} ;; esac')
    write_script(path / "sudo", '[ "$1" != -n ] || shift; exec "$@"')
    return path


def installed(folder):
    log = (folder / "log").read_text().splitlines() if (folder / "log").exists() else []
    return [name for line in log for name in line.partition("-recommends ")[2].split()]


def test_a_goal_installs_what_it_lacks_once_and_nothing_else(tmp_path):
    ensure("kernel.elf", "programs.tar")
    path = with_fake_apt(tmp_path, "nasm", "xorriso", "clang-tidy", "gdb")
    for first_time in (True, False):
        done = make("iso", f"BUILD={FOLDER_NAME}", f"ISO={tmp_path}/cd.iso", PATH=path)
        assert done.returncode == 0, done.stderr
        assert ("missing: nasm xorriso\n" in done.stderr) == first_time
        assert installed(tmp_path) == ["nasm", "xorriso"]


@pytest.mark.parametrize("words", [["help"], ["-n", "all"], ["-npq"]])
def test_looking_installs_and_writes_nothing(tmp_path, words):
    make(*words, f"BUILD={tmp_path}/build", PATH=with_fake_apt(tmp_path, "nasm"))
    assert os.listdir(tmp_path) == ["bin"]


@pytest.mark.parametrize("answer, packages, status", [("", ["nasm"], 0), ("n", [], 2)])
def test_on_a_terminal_it_asks_first(tmp_path, terminal, answer, packages, status):
    child = terminal(["make", CHECKING_ONLY, "nothing", f"BUILD={tmp_path}/build"], cwd=ROOT,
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


def test_the_other_cross_compiler_is_found(tmp_path):
    path = path_without(tmp_path / "bin", "i686-linux-gnu-gcc")
    for tool in ("gcc", "ld"):
        (path / f"i686-elf-{tool}").symlink_to(shutil.which(f"i686-linux-gnu-{tool}"))
    done = make(f"{tmp_path}/build/user-obj/lib/string.o", f"BUILD={tmp_path}/build", "V=1",
                PATH=path, CROSS=None)
    assert done.returncode == 0 and done.stdout.startswith("i686-elf-gcc ")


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
    path = path_without(tmp_path / "bin", "qemu-system-i386", "clang-tidy")
    done = pagelab("doctor", env={"PATH": str(path)})
    assert done.returncode == 1
    assert "missing  pagelab run            qemu-system-x86\n" in done.stdout
    assert "clang-tidy qemu-system-x86" in done.stdout.splitlines()[-1]
