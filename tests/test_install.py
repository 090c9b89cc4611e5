"""Building from a clone and from the tarball, in awkward places, and installing."""

import json
import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from host import environment, make

from pagelab.build import ROOT

WORKLOAD = ["-o", "frames=32", "--", "random", "pages=64", "refs=300"]


def launch(launcher, *words, cwd):
    done = subprocess.run([launcher, *words], cwd=cwd, env=environment(), timeout=600,
                          stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def bsd_tar(tmp_path_factory, monkeypatch):
    """The command called tar is that of macOS and BSD."""
    folder = tmp_path_factory.mktemp("bsd")
    (folder / "tar").symlink_to(shutil.which("bsdtar"))
    monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)


@pytest.fixture
def unpacked(tmp_path, bsd_tar):
    assert make("dist", f"BUILD={tmp_path}/dist").returncode == 0
    subprocess.run(["tar", "-xf", tmp_path / "dist/pagelab.tar.gz", "-C", tmp_path], check=True)
    return tmp_path / "pagelab"


def test_the_tarball_holds_all_that_a_clone_does(unpacked):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True).split("\0")
    packed = files_in(unpacked)
    assert {name for name in tracked if (ROOT / name).is_file()} <= packed
    assert not [name for name in packed if name.startswith("build/") or name.endswith(".pyc")]


@pytest.mark.installed
def test_from_first_run_to_installed_copy(unpacked, tmp_path, pagelab):
    """One story, because each step needs the build that the one before it paid for."""
    checkout = tmp_path / "a student's files, 100%" / "page lab"
    for words in (["init"], ["add", "."], ["commit", "-m", "All"]):
        git = ["git", "-c", "user.name=Test", "-c", "user.email=test@localhost", *words]
        subprocess.run(git, cwd=unpacked, check=True, capture_output=True)
    subprocess.run(["git", "clone", "-q", unpacked.as_uri(), checkout], check=True)
    shutil.rmtree(unpacked)

    # Three first runs at once share one build.
    (checkout / "user/extra.c").write_text("int main(void)\n{\n    return 0;\n}\n")
    shutil.copy(checkout / "mm/policy/fifo.c", checkout / "mm/policy/twin.c")
    twin = checkout / "mm/policy/twin.c"
    twin.write_text(twin.read_text().replace("fifo", "twin"))
    words = ["run", "-o", "policy=twin", "extra"]
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda _: launch(checkout / "pagelab", *words, cwd=tmp_path), range(3)))
    assert make("-j2", cwd=checkout).returncode == 0
    assert make("--question", cwd=checkout).returncode == 0

    # Sources that are removed leave what is built.
    (checkout / "user/extra.c").unlink()
    twin.unlink()
    prefix = tmp_path / "my programs"
    done = make("install", f"PREFIX={prefix}", cwd=checkout)
    assert done.returncode == 0, done.stderr
    shutil.rmtree(checkout)
    command = prefix / "bin/pagelab"
    assert "twin" not in launch(command, "policies", cwd=tmp_path)

    # The installed copy is the same system, to the instruction.
    launch(command, "run", "--stats", "there", *WORKLOAD, cwd=tmp_path)
    pagelab("run", "--stats", "here", *WORKLOAD, cwd=tmp_path)
    assert (tmp_path / "there").read_text() == (tmp_path / "here").read_text()
    for engine in ("kernel", "host"):
        words = ["--engine", engine, "--policy", "fifo", "--frames", "3", "--json"]
        answer = launch(command, "replay", *words, "1 2 3 4 1 2 5 1 2 3 4 5", cwd=tmp_path)
        assert json.loads(answer)["faults"] == 9
    launch(command, "experiment", "--quick", "belady", cwd=tmp_path)
    assert (tmp_path / "belady.png").read_bytes().startswith(b"\x89PNG")
    launch(command, "doctor", cwd=tmp_path)
    refused = subprocess.run([command, "lab", "list"], capture_output=True, text=True)
    assert refused.returncode == 2 and "use ./pagelab in a checkout" in refused.stderr
    launch(command, "report", "--quick", "tlb", cwd=tmp_path)
    assert "data:image/png" in (tmp_path / "report.html").read_text()

    assert make("uninstall", f"PREFIX={prefix}").returncode == 0
    assert not files_in(prefix) and not os.listdir(prefix / "bin")


def test_a_folder_that_is_not_an_installation_is_left_alone(tmp_path):
    (tmp_path / "lib/pagelab").mkdir(parents=True)
    (tmp_path / "lib/pagelab/notes").write_text("mine")
    done = make("uninstall", f"PREFIX={tmp_path}")
    assert done.returncode != 0 and "left alone" in done.stderr
    assert files_in(tmp_path) == {"lib/pagelab/notes"}
