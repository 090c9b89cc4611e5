"""The GRUB image: `make qemu`, a second emulator, the smallest and largest machines."""

import re

import pytest
from host import environment, make, need_grub, path_without

from pagelab import boot, grub
from pagelab.build import FOLDER_NAME, ROOT, find_make

# Two processes, each larger than memory, that check every page that they use.
PAGING_TEST = "frames=32 check=on -- random pages=48 refs=200 work=0 procs=2"
GRUB_MAKERS = ["grub-mkrescue", "grub2-mkrescue", "i686-elf-grub-mkrescue"]
BOCHS_CONFIG = """
megs: 64
cpu: ips=50000000, reset_on_triple_fault=0
vgaromimage: file=/usr/share/vgabios/vgabios.bin
display_library: term
sound: driver=dummy
speaker: enabled=0
ata0-master: type=cdrom, path="{image}", status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=serial
log: log
panic: action=fatal
"""


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    need_grub()
    path = tmp_path_factory.mktemp("image") / "paging.iso"
    done = make("iso", f"BUILD={FOLDER_NAME}", f"ISO={path}", f"OPTS={PAGING_TEST}")
    assert done.returncode == 0, done.stderr
    return path


@pytest.fixture
def boot_image(terminal):
    """Boots an image in QEMU, and gives all that it said before the machine stopped."""
    need_grub()

    def boot_image(image, mib):
        return terminal([*grub.boot_command(image, mib), "-serial", "stdio"]).finish()

    return boot_image


def make_qemu(terminal, *words, **changes):
    command = [find_make(), "qemu", f"BUILD={FOLDER_NAME}", *words]
    child = terminal(command, cwd=ROOT, env=environment(**changes))
    child.banner = child.prompt()
    return child


def assert_paged(output):
    assert "random: data ok" in output, output
    assert int(re.search(r"(\d+) faults", output.partition("data ok")[2])[1]) > 2 * 48


def test_make_qemu_boots_through_grub_to_the_shell(terminal):
    need_grub()
    shell = make_qemu(terminal, "OPTS=policy=nth-chance:n=3 frames=70000")
    assert "-kernel" not in shell.banner
    settings = shell.command("set")
    assert "nth-chance:n=3" in settings and "70000" in settings
    shell.send("sleep 100\r")
    shell.expect_exact("\n")
    shell.sendintr()  # for the guest, and not for QEMU or make
    shell.prompt()
    assert shell.command("echo still here") == "still here\n"
    shell.send("poweroff\r")
    shell.finish()
    assert shell.exitstatus == 0


def test_without_grub_make_qemu_says_so_and_boots(terminal, tmp_path):
    shell = make_qemu(terminal, PATH=path_without(tmp_path / "bin", *GRUB_MAKERS))
    assert "GRUB's tools are missing, so QEMU boots with -kernel" in shell.banner
    shell.send("\x01x")
    shell.finish()
    assert shell.exitstatus == 0


@pytest.mark.parametrize("words, complaint", [
    (["OPTS=policy=best"], "policy 'best'"),
    (["OPTS=swap-device=disk"], "no readable disk"),
    (["OPTS=frames=3", "FILES=LICENSE"], "frames=3: expected"),
])
def test_a_refused_option_fails_make_qemu(words, complaint):
    done = make("qemu", f"BUILD={FOLDER_NAME}", *words)
    assert done.returncode != 0 and complaint in done.stdout


@pytest.mark.parametrize("options, accepted, said", [
    ("frames=3", False, "frames=3: expected"),
    ("console=paper", False, "serial|host"),
    ("console=host frames=3", False, "frames=3: expected"),
    ("frames=200000 huge-pages=192", False, "can map only"),
    ("swap-device=disk allocation=proportional", True, "has no effect without scope=local"),
])
def test_make_iso_tries_its_options(tmp_path, options, accepted, said):
    need_grub()
    done = make("iso", f"BUILD={FOLDER_NAME}", f"ISO={tmp_path}/cd.iso", f"OPTS={options}")
    assert said in done.stderr
    assert (done.returncode == 0) == (tmp_path / "cd.iso").exists() == accepted


def test_grub2_mkrescue_without_mtools_makes_an_image(boot_image, tmp_path, monkeypatch):
    maker = grub.find_tools()[0]
    path = path_without(tmp_path / "bin", *GRUB_MAKERS, "mformat", "mcopy")
    (path / "grub2-mkrescue").symlink_to(maker)
    with monkeypatch.context() as patch:
        patch.setenv("PATH", str(path))
        grub.make_image(tmp_path / "cd.iso", boot.command_line({}, ["/bin/echo", "it's $x; {"]))
    assert "it's $x; {\n" in boot_image(tmp_path / "cd.iso", 64)


@pytest.mark.parametrize("mib", [16, 3072])
def test_it_pages_in_a_small_and_a_large_machine(boot_image, image, mib):
    assert_paged(boot_image(image, mib))


def test_it_pages_in_bochs(terminal, image, tmp_path):
    (tmp_path / "config").write_text(BOCHS_CONFIG.format(image=image))
    (tmp_path / "commands").write_text("continue\nquit\n")  # Bochs 2 starts in its debugger
    command = ["bochs", "-q", "-f", "config", "-rc", "commands"]
    terminal(command, cwd=tmp_path, env=environment(TERM="vt100"), timeout=120).finish()
    assert_paged((tmp_path / "serial").read_text())


def test_too_little_memory_is_said(boot_image, image):
    output = boot_image(image, 4)
    assert "memory" in output and "data ok" not in output and "panic" not in output


def test_a_missing_module_is_said(boot_image, tmp_path):
    config = "multiboot /boot/kernel.elf\nboot\n"
    grub.make_image(tmp_path / "cd.iso", "", config)
    output = boot_image(tmp_path / "cd.iso", 64)
    assert "module" in output and "panic" not in output
