"""A copy of the project that a test may edit."""

import shutil

from pagelab import build


def copy_project(folder):
    """It is built already and keeps its times, so only what changes is compiled again."""
    build.ensure("kernel.elf", "programs.tar", "engine")
    unwanted = (".git", "debian", "debug", "mypy", "sanitized", "*.iso", "__pycache__",
                ".hypothesis", "node_modules", "pagelab.html")
    shutil.copytree(build.ROOT, folder, symlinks=True, ignore=shutil.ignore_patterns(*unwanted))
    return folder
