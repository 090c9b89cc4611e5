/* The options: the kernel's command line, and what `set` changes. One table defines them all. */
#pragma once

#include "arch/x86/smp.h"
#include "lib/abi.h"
#include "mm/support/settings.h"

enum console_kind {
    CONSOLE_SERIAL,
    CONSOLE_HOST
};

/* Bits of the option `terminal`. */
#define TERMINAL_OUTPUT 1
#define TERMINAL_ERRORS 2

enum idle {
    IDLE_HALT,
    IDLE_SKIP
};

#define OPTION_TEXT_SIZE 128

/* The settings that are not about paging. Those are in mm/support/settings.h. */
struct kernel_settings {
    uint32_t console, terminal, idle, log_calls, fail_alloc;
    char input_file[OPTION_TEXT_SIZE];
};

extern struct kernel_settings kernel_settings;

enum option_kind {
    OPTION_NUMBER,
    OPTION_SIZE,   /* typed in bytes, such as 64M, and kept in pages */
    OPTION_CHOICE, /* kept as its position in `choices` */
    OPTION_POLICY,
    OPTION_TEXT,
};

struct option {
    const char *name, *initial;
    enum option_kind kind;
    void *setting;
    uint32_t least, most;
    const char *choices; /* "first|second|third" */
    bool live;           /* may be changed while the system runs */
    const char *meaning;
    bool given;
    bool noted; /* the user has been told that it has no effect */
};

/* Ends with an entry that has no name. */
extern struct option option_table[];

void options_set_defaults(void);
/* Carries out "key=value". If it is refused, nothing changes and `why` lists the choices. */
bool option_assign(const char *assignment, bool while_running, char why[MESSAGE_SIZE]);
/* Whether the option that leads to this setting has been assigned. */
bool option_was_given(const void *setting);
void option_describe(const struct option *option, struct option_info *info);

/* A program and its arguments, as strings laid end to end. */
struct command {
    char *words;
    uint32_t size, count;
};

/*
 * Takes a command line apart, in place: "key=value ... -- PROGRAM ARGUMENT ...", with %XX escapes.
 * Assigns the options, and leaves the words after "--" in `command`. After a refusal it still reads
 * on, since a later option may say where the complaint should go.
 */
bool options_parse(char *line, struct command *command, char why[MESSAGE_SIZE]);
