"""Makes make's archives, since the flags for fixed owners and dates differ from one tar to another.

    python3 -m pagelab.pack programs ARCHIVE FOLDER NAME...    the files FOLDER/NAME, for the guest
    python3 -m pagelab.pack sources ARCHIVE PATH...            compressed, and under pagelab/
"""

import sys
import tarfile
from pathlib import Path

from pagelab import boot


def pack_programs(archive: str, folder: str, *names: str) -> None:
    boot.write_archive(Path(archive), {name: Path(folder, name).read_bytes() for name in names})


def without_owner_or_cache(member: tarfile.TarInfo) -> tarfile.TarInfo | None:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    member.mtime = int(member.mtime)  # a fraction would need a header of its own
    return None if Path(member.name).name in ("__pycache__", "node_modules") else member


def pack_sources(archive: str, *paths: str) -> None:
    with tarfile.open(archive, "w:gz") as packed:
        for path in sorted(paths):
            packed.add(path, f"pagelab/{path}", filter=without_owner_or_cache)


if __name__ == "__main__":
    if sys.argv[1] == "programs":
        pack_programs(*sys.argv[2:])
    else:
        pack_sources(*sys.argv[2:])
