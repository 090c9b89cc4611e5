"""Compiles a fragment of LaTeX as an instructor would, in a document that loads no package."""

import shutil
import subprocess

import pytest


def compiled(fragment, folder):
    """The log of a run of pdflatex that succeeded. The pages are in folder/page.pdf."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is absent")
    (folder / "page.tex").write_text(
        f"\\documentclass{{article}}\n\\begin{{document}}\n{fragment}\n\\end{{document}}\n")
    done = subprocess.run(["pdflatex", "-halt-on-error", "-no-shell-escape", "page.tex"],
                          cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                          errors="replace", timeout=120)
    assert done.returncode == 0, done.stdout[-2000:]
    return done.stdout
