/* The terminal on standard input: its modes, and its keys. */
#pragma once

#include "lib/base.h"

#define CONTROL(letter) ((letter) - 'A' + 1)
#define ESCAPE          0x1b

/* What read_key gives besides plain bytes. */
enum key {
    KEY_NONE = -1, /* the time ran out, or the input has ended */
    KEY_UP = 0x100,
    KEY_DOWN,
    KEY_RIGHT,
    KEY_LEFT,
    KEY_HOME,
    KEY_END,
    KEY_DELETE,
    KEY_UNKNOWN,
};

/* Notes the modes that terminal_restore brings back. False if there is no terminal. */
bool terminal_save(void);
void terminal_restore(void);

/* Keys arrive at once and unechoed, Ctrl-C too. A read waits `tenths` of a second, or for ever if
 * 0. */
void terminal_raw(uint8_t tenths);

/* Makes `group` the process group that Ctrl-C kills. */
void terminal_give(int group);

int read_key(void);
