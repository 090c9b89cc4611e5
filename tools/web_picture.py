"""Takes the README's picture of the web page: web_picture.py PAGE PICTURE."""

import sys
from pathlib import Path

import browser

CLOCK = "parseFloat(document.getElementById('clock').textContent)"
SECONDS_AFTER_STEP = (3.5, 6, 4.5)  # of the machine's time


def main(page: str, picture: str) -> None:
    with browser.started() as tab:
        tab.resize(1280, 680)
        tab.open(Path(page))
        tab.wait_for("document.querySelector('[data-state=running] #processes tr') !== null")
        for step, seconds in enumerate(SECONDS_AFTER_STEP, 1):
            tab.click(f"#step-{step}")
            tab.wait_for(f"{CLOCK} > {tab.evaluate(CLOCK) + seconds}")
        tab.click("#terminal")
        tab.type("ps; vmstat 0.2 5")
        tab.press("Enter")
        tab.wait_for(r"document.querySelector('.xterm-rows').innerText.match(/cpu%[^]*pagelab\$/)")
        tab.click("#map", 0.6, 0.4)
        tab.wait_for("document.querySelector('#detail .bit') !== null")
        tab.evaluate("document.activeElement.blur()")
        tab.screenshot(Path(picture))


if __name__ == "__main__":
    main(*sys.argv[1:])
