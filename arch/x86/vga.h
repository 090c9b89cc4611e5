/* The 80 by 25 text screen, which mirrors the serial console. */
#pragma once

void vga_init(void);
/* Obeys \r, \n, \b, \t and the escape sequences of the shell and vmtop, and skips the others. */
void vga_put(char c);
