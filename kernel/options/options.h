/* The options: the kernel's command line, and what `set` changes. One table defines them all. */
#pragma once

#include "kernel/options/option_table.h"

enum option_moment {
    WHILE_BOOTING,
    WHILE_RUNNING
};

void options_set_defaults(void);
/* Carries out "key=value". If it is refused, nothing changes and `why` lists the choices. */
bool option_assign(const char *assignment, enum option_moment moment, char why[MESSAGE_SIZE]);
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
