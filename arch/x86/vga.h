/* The 80 by 25 text screen, which mirrors the serial console. */
#pragma once

void vga_clear(void);
/* Obeys \r, \n, \b and the escape sequences that line editing uses, and skips the others. */
void vga_put(char c);
