/*
 * Feeds mutated strings, trace files, packed traces and command lines to the replay program's
 * readers, under the sanitizers. Each input must be refused with a printable message, or give a
 * sound trace; and a file must give the same trace however its bytes are cut into reads.
 *
 *     fuzz-reader SEED ROUNDS
 */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/random.h"
#include "replay/command.h"
#include "replay/platform.h"

#define INPUT_ROOM  600
#define MOST_BLOCKS 64

static const char *const samples[] = {
    "417\n418\n*\n417:w\n",
    "address,access\r\n0041f7a0 R\r\n13f5e2c0,w # note\r\nW 0x10\r\n",
    "s 0x1fffff50 1\nl 0x1fffff58 12\n",
    "==7== Lackey\nI  0401ab70,3\n S 1fff000608,8\n M ffffffffffffffff,4\n",
    "S={7,0,1,2:w,0x1f}",
    "\xcf\x89 = c a:w d -> \xe9\xa1\xb5 <b>x</b> (e).",
    "Reference string: <1, 2, 3>",
    "12614512145645",
    "4\n3 r\n12 w\n3 r\n#N/A\n",
    "Process ID,Page,Op\n1,5,R\nP2,5,1\n\"1\",,w\n",
    "0 40b000\n1 40c004\n2 40b00c\n",
    "0x401000: R 0x7f3a1000\n--7-- note\n0x401004: W 0x7f3a1ffe\n#eof\n",
    "$\\{1, 2, \\ldots, 6\\}$ \xe2\x80\xa2 9 \xef\xbc\x8c 8...2",
    "(a) \\text{7W} <b>P<sub>1</sub></b> (b) **x** \\begin{a}{b} and 3 ...",
    "Page No.,Dirty?,remark\n1,yes,a b\n2,0\n",
    "12W-7R-3",
    "A-B-C - D-\nE",
    "5(1) >6(0, 1)* a(11) 2/7",
};

/* Pieces that mean something to a reader. */
static const char *const pieces[] = {
    "\n",
    "\r",
    " ",
    ",",
    ":w",
    ":",
    "=",
    "#",
    "0x",
    "==",
    "*",
    "(",
    ")",
    "<",
    ">",
    "->",
    "\x1a",
    "\xc2\xa0",
    "\xe2\x86",
    "\xef\xbb\xbf",
    "R",
    "\"",
    "-1",
    "\xff",
    "\xf0",
    "\x1b",
    ".",
    "18446744073709551616",
    "-",
    "...",
    "$",
    "#REF!",
    "\xef\xbc\x9a",
    "18446744073709551615",
    "2\n",
    "page,pid\n",
};

static char *const flags[] = {"--chars",
                              "--page-size=100",
                              "--page-size=4K",
                              "--random=9",
                              "--pages=1",
                              "--writes=50",
                              "--warmup=a b",
                              "--frames",
                              "--base=10",
                              "--base=16",
                              "--page-size=1",
                              "--start=1(1) >a",
                              "--columns=pid,page",
                              "--columns=page,count",
                              "--columns=access,address",
                              "--columns=_,page,access"};

static const struct trace_limits limits = {100, 30, "fuzzed", "that is all"};
static uint32_t random_state, round_number;
static uint8_t input[4 * INPUT_ROOM];
static size_t input_size, read_so_far, longest_read;
static bool capturing; /* standard output becomes the input */
static void *blocks[MOST_BLOCKS];
static jmp_buf refused;

const char platform_program_name[] = "fuzz-reader";

static void require(bool condition, const char *what)
{
    if (condition)
        return;
    fprintf(stderr, "round %u: %s\n", round_number, what);
    abort();
}

void platform_exit(int status)
{
    longjmp(refused, status);
}

void platform_write(enum stream stream, const void *bytes, size_t size)
{
    if (stream == STREAM_ERRORS) {
        for (struct word rest = {bytes, size - 1}; rest.length;)
            require(is_printable(word_take(&rest)), "a message is not printable");
    } else if (capturing && size && input_size + size <= sizeof input) {
        memcpy(input + input_size, bytes, size);
        input_size += size;
    }
}

int platform_open(const char *path)
{
    read_so_far = 0;
    return 0;
}

size_t platform_read(int file, void *bytes, size_t size)
{
    size = MIN(MIN(size, longest_read), input_size - read_so_far);
    memcpy(bytes, input + read_so_far, size);
    read_so_far += size;
    return size;
}

/* A refusal jumps out of the reader, so its blocks are listed here to be freed. */
void *platform_resize(void *memory, size_t old_size, size_t size)
{
    size_t i = 0;
    while (blocks[i] != memory)
        require(++i < MOST_BLOCKS, "too many blocks");
    if (!size)
        free(memory);
    blocks[i] = size ? realloc(memory, size) : NULL;
    return blocks[i];
}

static size_t any_below(size_t limit)
{
    return random_below(&random_state, (uint32_t)limit);
}

static void splice(size_t at, size_t removed, const void *bytes, size_t size)
{
    if (input_size + size > INPUT_ROOM)
        return;
    memmove(input + at + size, input + at + removed, input_size - at - removed);
    memcpy(input + at, bytes, size);
    input_size += size - removed;
}

static void mutate(void)
{
    for (size_t left = any_below(4); left > 0; left--) {
        size_t at = any_below(input_size + 1);
        size_t span = any_below(MIN(input_size - at, 80) + 1);
        uint8_t copy[80] = {(uint8_t)any_below(256)};
        const char *piece = pieces[any_below(COUNT_OF(pieces))];
        size_t kind = any_below(4);
        if (kind == 0)
            splice(at, MIN(span, 1), copy, 1);
        else if (kind == 1)
            splice(at, span, copy, 0);
        else if (kind == 2)
            splice(at, 0, memcpy(copy, input + at, span), span);
        else
            splice(at, 0, piece, strlen(piece));
    }
}

/* Makes each byte a code unit of UTF-16 or UTF-32. */
static void widen(size_t unit, bool big_endian)
{
    for (size_t i = input_size; i-- > 0;) {
        uint8_t byte = input[i];
        memset(input + i * unit, 0, unit);
        input[i * unit + (big_endian ? unit - 1 : 0)] = byte;
    }
    input_size *= unit;
}

static uint64_t checked_hash(struct trace *trace, bool packed)
{
    require(trace->warmup < trace->length && trace->length <= limits.references, "a bad length");
    require(trace->preset <= trace->warmup, "more pages at the start than references before it");
    require(packed || trace->hand < MAX(trace->preset, 1), "a hand beyond the frames");
    const uint32_t *next_uses = trace_next_uses(trace);
    uint64_t hash = 1;
    for (uint32_t time = 0; time < trace->length; time++) {
        require(trace_page(trace, time) < trace->page_count, "a page beyond the last");
        require(next_uses[time] > time, "a next use in the past");
        struct word name = word_of(trace_name(trace, trace_page(trace, time)));
        require(packed || name.length > 0, "an empty name");
        while (name.length && !packed) {
            uint32_t c = word_take(&name);
            require(is_printable(c), "a name is not printable");
            hash = hash * 1000003 + c;
        }
        const struct address *address = trace_address(trace, time);
        require(packed || !address || address->typed[0], "an address without its text");
        hash += address ? address->value + strlen(address->typed) : 0;
        hash = 4 * hash + 2 * trace_writes(trace, time) + 1;
    }
    return hash;
}

/* 0 if the input was refused. With `pack`, a trace that was read replaces the input. */
static uint64_t attempt(char **arguments, bool pack)
{
    static struct command command;
    static struct trace trace;
    volatile uint64_t hash = 0;
    trace = (struct trace){.limits = &limits};
    if (!setjmp(refused)) {
        command_parse(&command, arguments);
        command_read_references(&command, &trace);
        hash = checked_hash(&trace, command.packed != NULL);
        input_size = pack ? 0 : input_size;
        capturing = pack;
        trace_write_packed(&trace);
        capturing = false;
    }
    for (size_t i = 0; i < MOST_BLOCKS; i++) {
        free(blocks[i]);
        blocks[i] = NULL;
    }
    return hash;
}

static char *any_flag(void)
{
    return any_below(3) ? "--explain" : flags[any_below(COUNT_OF(flags))];
}

static bool fuzz_once(void)
{
    const char *sample = samples[any_below(COUNT_OF(samples))];
    input_size = 0;
    splice(0, 0, sample, strlen(sample));
    mutate();
    char *text = strndup((char *)input, input_size);
    if (any_below(4) == 0) {
        widen(2 << any_below(2), any_below(2));
        mutate();
    }
    char *forms[][2] = {{"--trace", "-"},   {"--", "-"},           {"--", text},
                        {"--warmup", text}, {"--page-size", text}, {"--random", text},
                        {"--start", text},  {"--columns", text}};
    char **form = forms[any_below(2) ? 0 : any_below(COUNT_OF(forms))];
    char *arguments[] = {any_flag(), any_flag(), form[0], form[1], any_below(4) ? NULL : "1 2",
                         NULL};

    longest_read = 1 + any_below(7);
    uint64_t hash = attempt(arguments, false);
    longest_read = SIZE_MAX;
    require(attempt(arguments, true) == hash, "the size of the reads changed the result");
    if (hash) {
        mutate();
        attempt((char *[]){"--packed", "-", NULL}, false);
    }
    free(text);
    return hash != 0;
}

int main(int argc, char **argv)
{
    require(argc == 3, "usage: fuzz-reader SEED ROUNDS");
    random_state = (uint32_t)strtoul(argv[1], NULL, 10);
    uint32_t rounds = (uint32_t)strtoul(argv[2], NULL, 10);
    uint32_t accepted = 0;
    for (round_number = 0; round_number < rounds; round_number++)
        accepted += fuzz_once();
    printf("%u accepted, %u refused\n", accepted, rounds - accepted);
    return 0;
}
