/* The PS/2 keyboard, with the US layout. */
#pragma once

/*
 * Has `on_character` called, from an interrupt, with what a terminal would send for each key that
 * is pressed: one character, or for a key such as an arrow an escape sequence.
 */
void keyboard_listen(void (*on_character)(char c));
