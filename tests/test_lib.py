"""The freestanding helpers in lib/, on the host under ASan and UBSan."""

import re
import subprocess

import pytest

from pagelab import build

NAMES = re.findall(r'\{"([a-z-]+)", test_', (build.ROOT / "tests/unit/lib.c").read_text())


@pytest.mark.parametrize("name", NAMES)
def test_unit(name):
    done = subprocess.run([build.ensure("unit/lib") / "unit/lib", name], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
