/*
 * The 8042 controller reports each key by its position, called its scan code: once when the key
 * goes down, and again with the top bit set when it comes up. These are the codes of "set 1".
 */
#include "arch/x86/keyboard.h"

#include "arch/x86/cpu.h"
#include "arch/x86/trap.h"

#define DATA    0x60
#define STATUS  0x64 /* when read */
#define COMMAND 0x64 /* when written */

#define HAS_INPUT     0x01
#define BUSY          0x02
#define FROM_MOUSE    0x20
#define NO_CONTROLLER 0xff /* a port with nothing behind it reads as all ones */
#define CONFIGURE     0x60
#define KEYBOARD_ONLY 0x65 /* keys interrupt, in scan codes of set 1; the mouse is off */

#define RELEASED 0x80
#define PREFIX   0xe0  /* comes before the code of a key that the first PC did not have */
#define EXTENDED 0x100 /* our mark on such a code */

enum key {
    LEFT_CONTROL = 0x1d,
    LEFT_SHIFT = 0x2a,
    RIGHT_SHIFT = 0x36,
    CAPS_LOCK = 0x3a,
    RIGHT_CONTROL = EXTENDED | 0x1d,
};

/* By scan code. The function keys give nothing, and the keypad always gives digits. */
static const char plain[] = "\0\0331234567890-=\177\tqwertyuiop[]\r\0asdfghjkl;'`\0\\zxcvbnm,./"
                            "\0*\0 \0\0\0\0\0\0\0\0\0\0\0\0\000789-456+1230.";
static const char shifted[] = "\0\033!@#$%^&*()_+\177\tQWERTYUIOP{}\r\0ASDFGHJKL:\"~\0|ZXCVBNM<>?";

static const struct {
    uint8_t code;
    char text[5];
} extended_keys[] = {
    {0x48, "\033[A"},  /* up */
    {0x50, "\033[B"},  /* down */
    {0x4d, "\033[C"},  /* right */
    {0x4b, "\033[D"},  /* left */
    {0x47, "\033[H"},  /* Home */
    {0x4f, "\033[F"},  /* End */
    {0x53, "\033[3~"}, /* Delete */
    {0x1c, "\r"},      /* on the keypad */
    {0x35, "/"},       /* on the keypad */
};

static void (*deliver)(char c);
static bool held[2 * EXTENDED], caps_locked;

static void press_extended(unsigned code)
{
    for (size_t i = 0; i < COUNT_OF(extended_keys); i++)
        if (extended_keys[i].code == code)
            for (const char *c = extended_keys[i].text; *c; c++)
                deliver(*c);
}

static void press(unsigned code)
{
    if (code >= sizeof plain || !plain[code])
        return;
    bool is_letter = plain[code] >= 'a' && plain[code] <= 'z';
    bool shift = (held[LEFT_SHIFT] || held[RIGHT_SHIFT]) != (caps_locked && is_letter);
    const char *layout = shift && code < sizeof shifted - 1 ? shifted : plain;
    if (is_letter && (held[LEFT_CONTROL] || held[RIGHT_CONTROL]))
        deliver((char)(plain[code] - 'a' + 1));
    else
        deliver(layout[code]);
}

static void decode(uint8_t byte)
{
    static bool after_prefix;
    unsigned code = byte & ~RELEASED, key = after_prefix ? EXTENDED | code : code;
    after_prefix = byte == PREFIX;
    bool repeats = held[key];
    held[key] = !(byte & RELEASED);
    if (!held[key])
        return;
    if (key == CAPS_LOCK)
        caps_locked ^= !repeats;
    else if (key & EXTENDED)
        press_extended(code);
    else
        press(code);
}

static void take_input(void)
{
    for (uint8_t status; (status = in8(STATUS)) & HAS_INPUT;) {
        uint8_t byte = in8(DATA);
        if (!(status & FROM_MOUSE))
            decode(byte);
    }
}

static void send(uint16_t port, uint8_t byte)
{
    while (in8(STATUS) & BUSY) {
    }
    out8(port, byte);
}

void keyboard_listen(void (*on_character)(char c))
{
    if (in8(STATUS) == NO_CONTROLLER)
        return;
    deliver = on_character;
    send(COMMAND, CONFIGURE);
    send(DATA, KEYBOARD_ONLY);
    trap_enable_irq(IRQ_KEYBOARD, take_input);
    take_input(); /* a key that was pressed earlier would hold back all the others */
}
