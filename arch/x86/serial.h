/* The first serial port, a 16550 UART. */
#pragma once

#include "lib/base.h"

void serial_init(void);
void serial_put(char c);

/* Has `on_input` called, from an interrupt, when characters arrive. */
void serial_listen(void (*on_input)(void));
/* The next character that has arrived, or -1. */
int serial_get(void);
