"""A PC with no serial line: QEMU's monitor presses the keys and reads the screen's memory."""

import re
import string

import pytest
from host import need_grub, wait_until

from pagelab import grub

KEYS = dict(zip(" \n-=[];'`\\,./", "spc ret minus equal bracket_left bracket_right semicolon "
                "apostrophe grave_accent backslash comma dot slash".split()))
SHIFTED = dict(zip('!@#$%^&*()_+{}:"~|<>?' + string.ascii_uppercase,
                   "1234567890-=[];'`\\,./" + string.ascii_lowercase))


def key_for(character):
    if character in SHIFTED:
        return "shift-" + key_for(SHIFTED[character])
    return KEYS.get(character, character)


class Console:
    def __init__(self, monitor):
        self.monitor = monitor
        monitor.expect_exact("(qemu) ")

    def ask(self, command):
        self.monitor.sendline(command)
        self.monitor.expect_exact("(qemu) ")
        return self.monitor.before

    def press(self, keys):
        for key in keys.split():
            self.ask(f"sendkey {key} 1")

    def type(self, text):
        """Waits for each echo, as the keyboard holds only a few keys for a guest that is slow."""
        for character in text:
            before = self.cells()
            self.press(key_for(character))
            wait_until(lambda: character.isspace() or self.cells() != before)

    def cells(self):
        dump = self.ask("xp /2000hx 0xb8000").partition(":")[2]
        return [int(word, 16) for word in re.findall(r"0x\w{4}", dump)]

    def wait_for(self, pattern):
        def match():
            text = "".join(chr(cell & 0xff) for cell in self.cells())
            rows = [text[start:start + 80].rstrip() for start in range(0, len(text), 80)]
            return re.search(pattern, "\n".join(rows).rstrip(), re.S)

        return wait_until(match)


@pytest.fixture
def console(terminal):
    need_grub()
    command = grub.boot_command(grub.cached_image(""), 256)
    console = Console(terminal([*command, "-vga", "std", "-monitor", "stdio"]))
    console.wait_for(r"pagelab\$$")
    return console


def test_every_character_can_be_typed(console):
    console.type("cat\n")
    line = string.ascii_lowercase + string.digits + string.punctuation + " AZ"
    console.type(line + "\n")
    console.wait_for(re.escape(f"\n{line}\n{line}") + "$")
    console.press("caps_lock a 1 shift_r-b caps_lock kp_7 kp_divide f1 kp_enter")
    console.wait_for(r"\nA1b7/\nA1b7/$")
    console.press("ctrl_r-c")
    console.wait_for(r"\^C\n.*pagelab\$$")


def test_the_shell_edits_and_recalls_a_line(console):
    console.type("xcho ac")
    console.press("left b home delete e")
    console.wait_for(r"\$ echo abc$")
    console.press("end d d backspace ret")
    console.wait_for(r"\nabcd\npagelab\$$")
    console.press("up up down up ctrl-a right")
    console.press("ctrl-k")
    console.wait_for(r"\nabcd\npagelab\$ e$")


def test_vmtop_is_drawn_in_place_and_in_colour(console):
    console.type("vmtop\n")
    console.wait_for(r"^ vmtop [^\n]*enhanced-clock.*quit")
    console.press("p")
    console.wait_for(r"^ vmtop [^\n]*fifo.*quit")
    attributes = [cell >> 8 for cell in console.cells()]
    assert attributes[0] == 0xf0 and len(set(attributes)) > 5
    console.press("q")
    console.wait_for(r"^pagelab\$$")
