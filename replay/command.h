/* The command line of a replay, and the references that it asks for. */
#pragma once

#include "replay/numbers.h"
#include "replay/reader/read.h"
#include "replay/tlb.h"

#define NOT_GIVEN             UINT32_MAX
#define MOST_DRAWN_REFERENCES 1000 /* in a quiz or a web page */

struct command {
    const char *policy; /* SPECs, with commas between them */
    uint32_t frames, seed;
    struct numbers frame_numbers, process_frames;
    struct tlb_shape tlb;

    struct buffer string; /* the words that are not options, joined by spaces */
    const char *start, *warmup, *trace, *packed;
    const char *trace_name; /* for messages, when the launcher pipes a file in */
    struct reading reading;
    uint32_t random_length, random_pages, random_writes;
    uint32_t string_seed; /* the seed, unless exam.c has found a better one */
    const char *unlike;   /* SPECs from which a random string must tell the policy */

    bool json, steps, explain, quiz, check, progress;
    bool html; /* the JSON is for the launcher to draw */
    uint32_t width;
};

/* Reads the arguments after the program's name, or refuses them. */
void command_parse(struct command *command, char **arguments);
/* Whether it asks only for a random string, to be printed. */
bool command_only_makes_string(const struct command *command);
void command_read_references(struct command *command, struct trace *trace);
