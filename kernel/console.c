#include "kernel/console.h"

#include "arch/x86/serial.h"
#include "arch/x86/vga.h"
#include "kernel/options/option_table.h"
#include "lib/format.h"

struct line {
    enum channel channel;
    size_t length;
    char text[128];
};

void console_init(void)
{
    serial_init();
    vga_init();
}

static void show(char c)
{
    serial_put(c);
    vga_put(c);
}

void console_write(enum channel channel, const char *bytes, size_t size)
{
    if (kernel_settings.console == CONSOLE_HOST) {
        emulator_send(channel, bytes, (uint16_t)size);
        return;
    }
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] == '\n')
            show('\r');
        show(bytes[i]);
    }
}

static void flush(struct line *line)
{
    console_write(line->channel, line->text, line->length);
    line->length = 0;
}

static void put(char c, void *context)
{
    struct line *line = context;
    if (line->length == sizeof line->text)
        flush(line);
    line->text[line->length++] = c;
}

void console_vprint(enum channel channel, const char *text, va_list args)
{
    struct line line = {channel};
    format_to(put, &line, text, args);
    flush(&line);
}

void console_print(enum channel channel, const char *text, ...)
{
    va_list args;
    va_start(args, text);
    console_vprint(channel, text, args);
    va_end(args);
}

void console_power_off(int status)
{
    if (kernel_settings.console == CONSOLE_HOST)
        console_print(CHANNEL_EXIT, "%d", status);
    if (status == STATUS_KERNEL_FAILED)
        emulator_fail(status);
    emulator_power_off();
}
