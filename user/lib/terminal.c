#include "user/lib/terminal.h"

#include "user/lib/user.h"

static struct linux_termios saved;

bool terminal_save(void)
{
    return ioctl(STDIN, TCGETS, &saved) == 0;
}

void terminal_restore(void)
{
    ioctl(STDIN, TCSETS, &saved);
}

void terminal_raw(uint8_t tenths)
{
    struct linux_termios raw = saved;
    raw.local_modes &= ~(uint32_t)(ISIG | ICANON | ECHO);
    raw.control[VMIN] = tenths == 0;
    raw.control[VTIME] = tenths;
    ioctl(STDIN, TCSETS, &raw);
}

void terminal_give(int group)
{
    ioctl(STDIN, TIOCSPGRP, &group);
}

static int read_byte(void)
{
    uint8_t byte;
    return read(STDIN, &byte, 1) == 1 ? byte : KEY_NONE;
}

/* After "ESC [" come digits and semicolons, and then one character that ends the sequence. */
static int read_sequence(void)
{
    int byte = read_byte(), digit = byte, length = 0;
    for (; byte >= '0' && byte <= ';'; length++)
        byte = read_byte();
    if (byte >= 'A' && byte <= 'D')
        return KEY_UP + (byte - 'A');
    if (byte != '~' || length != 1)
        digit = 0;
    if (byte == 'H' || digit == '1' || digit == '7')
        return KEY_HOME;
    if (byte == 'F' || digit == '4' || digit == '8')
        return KEY_END;
    return digit == '3' ? KEY_DELETE : KEY_UNKNOWN;
}

int read_key(void)
{
    int byte = read_byte();
    while (byte == ESCAPE) {
        byte = read_byte();
        if (byte == '[' || byte == 'O')
            return read_sequence();
    }
    return byte;
}
