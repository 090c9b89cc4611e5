"""`replay --html`: one file that holds the steps, and the script that draws them."""

import json
from pathlib import Path

from pagelab.engines import Json
from pagelab.errors import UserError

PARTS = Path(__file__).parent / "replay_page_parts"
MOST_FRAMES = 64


def render(result: Json, source: str) -> str:
    """`result` is that of --json --explain, and `source` names the trace if there was one."""
    filled = len(max((step["slots"] for step in result["steps"]), key=len))
    if filled > MOST_FRAMES:
        raise UserError(f"--html draws at most {MOST_FRAMES} frames, and this replay fills "
                        f"{filled}")
    # With no "<" in it, no name can end the script element. The script only ever sets text.
    data = json.dumps({**result, "source": source}, separators=(",", ":")).replace("<", "\\u003c")
    page = (PARTS / "page.html").read_text(encoding="utf-8")
    for part in ("style.css", "script.js"):
        page = page.replace(f"/* {part} */", (PARTS / part).read_text(encoding="utf-8"))
    return page.replace("/* data */", data)
