"""The bootable CD image: GRUB, the kernel and the built-in programs."""

import hashlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from pagelab import boot, build, qemu

CONFIG = build.ROOT / "boot" / "grub.cfg"
MODULES = "normal multiboot serial echo sleep halt"


def find_tools() -> tuple[str, Path] | None:
    """GRUB's image maker and its modules for the PC BIOS, if all that they need is here."""
    maker = build.find_command("grub-mkrescue", "grub2-mkrescue", "i686-elf-grub-mkrescue")
    if not maker or not shutil.which("xorriso"):
        return None
    prefix = Path(maker).resolve().parents[1]
    modules = [*prefix.glob("*/grub*/i386-pc"), *prefix.glob("lib/i686-elf/grub/i386-pc")]
    return (maker, modules[0]) if modules else None


def make_image(image: Path, command_line: str, config: str | None = None) -> None:
    """Writes an image that boots with these options, by boot/grub.cfg or by `config`."""
    tools = find_tools()
    if not tools:
        raise boot.refuse("a CD image needs grub-mkrescue, GRUB's i386-pc modules and xorriso")
    maker, modules = tools
    built = build.ensure(qemu.KERNEL, qemu.PROGRAMS)
    with tempfile.TemporaryDirectory(prefix="pagelab-", dir=image.parent) as name:
        folder = Path(name)
        (folder / "cd/boot/grub").mkdir(parents=True)
        for file in (qemu.KERNEL, qemu.PROGRAMS):
            shutil.copyfile(built / file, folder / "cd/boot" / file)
        text = (config or CONFIG.read_text()).replace("@OPTIONS@", command_line)
        (folder / "cd/boot/grub/grub.cfg").write_text(text)
        # Naming the modules' folder leaves out the EFI half of the image, which needs mtools.
        command = [maker, f"--directory={modules}", "--fonts=", "--locales=", "--themes="]
        command += [f"--install-modules={MODULES}", "-o", "image", "cd"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        if done.returncode != 0:
            raise boot.refuse(f"{maker} failed:\n{done.stderr.strip()}")
        os.replace(folder / "image", image)


def cached_image(command_line: str) -> Path:
    """An image with these options, made again only when what goes into it has changed."""
    built = build.ensure(qemu.KERNEL, qemu.PROGRAMS)
    image = built / "images" / f"{hashlib.sha256(command_line.encode()).hexdigest()[:16]}.iso"
    inputs = (built / qemu.KERNEL, built / qemu.PROGRAMS, CONFIG)
    if not image.exists() or image.stat().st_mtime < max(path.stat().st_mtime for path in inputs):
        image.parent.mkdir(exist_ok=True)
        make_image(image, command_line)
    return image


def boot_command(image: Path, memory_mib: int, processors: int = 1) -> list[str]:
    drive = f"file={qemu.quoted(image)},format=raw,if=ide,index=2,media=cdrom"
    return [*qemu.machine(memory_mib, processors), "-drive", drive, "-boot", "d"]
