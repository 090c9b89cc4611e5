"""Swap on the IDE disk, with errors that come from the device itself."""

import subprocess

import pytest


@pytest.fixture
def image(tmp_path):
    path = tmp_path / "swap.img"
    path.write_bytes(bytes(4 << 20))
    path.chmod(0o600)
    return path


def page_on(run, source):
    return run("sh", "-c", "loop pages=200 refs=600; echo the shell lives",
               options="check=on frames=64 swap-device=disk",
               qemu_flags=["-drive", f"file={source},format=raw,if=ide"])


def with_bad_sector(image, operation):
    """A formatted image on which QEMU fails that operation in slot 49."""
    subprocess.run(["/sbin/mkswap", "-qp4096", image], check=True)
    rules = image.with_suffix(".conf")
    rules.write_text(f'[inject-error]\nevent = "{operation}_aio"\niotype = "{operation}"\n'
                     'errno = "5"\nsector = "400"\n')
    return f"blkdebug:{rules}:{image}"


def test_a_disk_without_a_signature_is_left_alone(run, image):
    result = page_on(run, image)
    assert result.status == 125 and b"mkswap" in result.stderr
    assert not any(image.read_bytes())


def test_a_disk_is_not_used_unless_asked_for(run, image):
    subprocess.run(["/sbin/mkswap", "-qp4096", image], check=True)
    before = image.read_bytes()
    result = run("loop", "pages=200", "refs=200", options="frames=64",
                 qemu_flags=["-drive", f"file={image},format=raw,if=ide"])
    assert result.stats["swap_outs"] >= 200 and image.read_bytes() == before


def test_a_failed_write_loses_nothing(run, image):
    result = page_on(run, with_bad_sector(image, "write"))
    assert b"data ok" in result.stdout and result.stats["io_errors"] == 1


def test_a_failed_read_kills_only_its_reader(run, image):
    result = page_on(run, with_bad_sector(image, "read"))
    assert (result.status, result.stdout) == (0, b"the shell lives\n")
    assert b"could not be read back from swap" in result.stderr


@pytest.mark.parametrize("swap, note", [
    ("4M", ""),
    ("5M", "pagelab: swap=5M has no effect beyond the size of the disk\n"),
    ("0", "pagelab: swap-device=disk has no effect with swap=0\n"),
])
def test_a_size_that_does_not_suit_the_disk_is_noted(run, image, swap, note):
    subprocess.run(["/sbin/mkswap", "-qp4096", image], check=True)
    assert run("echo", options=f"swap={swap}", disk=image).stderr.decode() == note


def test_the_advice_for_mkswap_works_on_a_host_with_larger_pages(pagelab, image):
    mkswap_there = "/sbin/mkswap -p 16384"  # a later -p overrides this one
    subprocess.run([*mkswap_there.split(), image], check=True, capture_output=True)
    refusal = pagelab("run", "--disk", image, "echo")
    assert refusal.returncode == 125
    advice = refusal.stderr.partition("with: ")[2].replace("/sbin/mkswap", mkswap_there)
    subprocess.run(advice, shell=True, cwd=image.parent, check=True, capture_output=True)
    assert pagelab("run", "--disk", image, "echo").returncode == 0
