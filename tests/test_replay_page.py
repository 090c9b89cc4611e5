"""`replay --html`, in a real browser."""

import browser
import pytest

VISIBLE_VICTIMS = """[...document.querySelectorAll("tr.victim span")]
    .filter(cell => getComputedStyle(cell).visibility === "visible")
    .map(cell => cell.textContent).join("")"""


def write_page(pagelab, path, *words):
    result = pagelab("replay", "--engine=host", "--html", path, *words)
    assert result.returncode == 0, result.stderr
    return path


def check_stepping(tab):
    def state():
        turn = tab.evaluate('document.getElementById("hand").getAttribute("transform")')
        return tab.texts("#moment")[0], tab.evaluate(VISIBLE_VICTIMS), turn

    assert state() == ("Time 0: after the warm-up", "", "rotate(0)")
    tab.press("ArrowLeft", *["ArrowRight"] * 5)
    assert state() == ("Time 5: reading page e faults", "a", "rotate(90)")
    assert tab.texts("#clock .slot") == ["e1", "b0", "c0", "d0"]
    assert "page a leaves frame 0 to page e" in tab.texts("#story")[0]
    tab.press("ArrowLeft")
    assert state() == ("Time 4: reading page b hits", "", "rotate(0)")
    tab.press("ArrowDown", "ArrowDown")
    assert state() == ("Time 7: reading page a faults", "ac", "rotate(270)")
    tab.press("End", "ArrowRight")
    assert tab.texts("#totals") == ["So far: 4 faults and 0 write-backs in 10 of 10 references."]
    tab.press("Home")
    assert state()[0] == "Time 0: after the warm-up"
    assert "clock:load=0" in tab.texts("#convention")[0]


def check_playing(tab):
    """The test is the page's timer, so that it need not wait."""
    def state_after(ticks):
        tab.evaluate(f"for (let i = 0; i < {ticks}; i++) window.tick?.()")
        return tab.texts("#play")[0], tab.evaluate("time")

    tab.evaluate("setInterval = tick => (window.tick = tick, 1);"
                 "clearInterval = () => delete window.tick")
    tab.press(" ")
    assert state_after(2) == ("Pause", 3)
    tab.press(" ")
    assert state_after(2) == ("Play", 3)
    tab.evaluate('document.getElementById("play").click()')
    assert state_after(20) == ("Play", 10)
    assert tab.texts("#hits") == ["6 hits, a hit ratio of 60.0%."]
    tab.press(" ")
    assert state_after(2) == ("Pause", 2)
    tab.press("ArrowLeft")
    assert state_after(2) == ("Play", 1)


# One test, as starting the browser costs more than all that it does.
@pytest.mark.skipif(not browser.find_chromium(), reason="Chromium is not installed")
def test_page_steps_by_keyboard_offline_and_shows_names_as_text(pagelab, tmp_path):
    clock = write_page(pagelab, tmp_path / "clock.html", "--policy=clock", "--frames=4",
                       "--warmup=a b c d", "c a d b e b a b c d")
    names = ["</script><b>x</b>", "<!--y", "&amp", "页"]
    named = write_page(pagelab, tmp_path / "names.html", "--policy=ws:window=1", " ".join(names))
    trace = tmp_path / "<i>a&amp;b"
    trace.write_text("0104\n0132\n")
    traced = write_page(pagelab, tmp_path / "trace.html", "--policy=lru", "--frames=1", "--trace",
                        trace, "--page-size=100", "--tlb=1", "--tlb-policy=fifo",
                        "--frame-numbers=0x1f")
    with browser.started() as tab:
        tab.open(clock)
        check_stepping(tab)
        check_playing(tab)
        assert (tab.requests, tab.errors) == ([clock.as_uri()], [])

        tab.open(named)
        tab.press("ArrowDown", "ArrowDown", "ArrowDown")
        assert tab.texts("tr.reference td") == names
        assert names[0] in tab.texts("#story")[0]
        assert (tab.texts("b"), tab.errors) == ([], [])

        tab.open(traced)
        assert tab.texts("#subtitle")[0].startswith("<i>a&amp;b: 2 references")
        assert [tab.texts(f"tr.{row} td") for row in ("address", "page", "tlb", "physical")] == [
            ["0104", "0132"], ["1", "1"], ["miss", "hit"], ["3104", "3132"]]
        assert tab.texts("tr.frame th") == ["frame 0x1f"]
        assert tab.texts("tr.in-frame td") == ["0x1f", "0x1f"]
        assert "FIFO" in tab.texts("#key")[0]


@pytest.mark.parametrize("words, message", [
    (["--frames=3", "--random=1001"], "at most 1000 references"),
    (["--frames=65", "--random=900", "--pages=200"], "at most 64 frames"),
])
def test_too_much_to_draw_leaves_the_file_alone(pagelab, tmp_path, words, message):
    path = tmp_path / "page.html"
    path.write_text("earlier")
    result = pagelab("replay", "--engine=host", "--policy=lru", "--html", path, *words)
    assert result.returncode == 2 and message in result.stderr
    assert path.read_text() == "earlier"
