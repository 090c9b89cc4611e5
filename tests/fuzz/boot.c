/*
 * Feeds mutated input to the kernel's parsers, on the host under the sanitizers, and checks what
 * they accept. Each input lies in a heap block of exactly its size, so that ASan sees any overrun.
 *
 * usage: fuzz-boot elf|archive|options SEED ROUNDS
 */
#include <elf.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "kernel/boot/archive.h"
#include "kernel/lifecycle/elf.h"
#include "kernel/options/options.h"
#include "lib/format.h"
#include "lib/panic.h"
#include "lib/random.h"

#define BLOCK 512

struct smp_settings smp_settings; /* the kernel keeps these beside code that the host cannot run */

static uint32_t state;
static unsigned long round_number;

void panic(const char *text, ...)
{
    va_list args;
    va_start(args, text);
    fprintf(stderr, "round %lu: ", round_number);
    vfprintf(stderr, text, args);
    fputc('\n', stderr);
    va_end(args);
    _exit(1);
}

static uint32_t below(uint32_t limit)
{
    return random_below(&state, limit);
}

static void *exact_copy(const void *bytes, size_t size)
{
    void *copy = malloc(size); /* NOLINT(clang-analyzer-optin.portability.UnixAPI) */
    assert(copy);
    return memcpy(copy, bytes, size);
}

/* Flips a bit, or sets a word to a value at which arithmetic tends to go wrong. */
static void mutate(void *bytes, size_t size)
{
    static const uint32_t edges[] = {0,          1,        PAGE_SIZE - 1, PAGE_SIZE,  USER_START,
                                     0x7fffffff, MMAP_END, USER_END,      -PAGE_SIZE, UINT32_MAX};
    for (uint32_t left = below(4); left > 0; left--) {
        if (below(2))
            ((uint8_t *)bytes)[below(size)] ^= 1 << below(8);
        else
            memcpy((char *)bytes + below(size / 4) * 4, &edges[below(COUNT_OF(edges))], 4);
    }
}

static bool try_elf(void)
{
    static struct {
        Elf32_Ehdr header;
        Elf32_Phdr segments[(PAGE_SIZE - sizeof(Elf32_Ehdr)) / sizeof(Elf32_Phdr) + 1];
    } file;
    uint16_t count = 1 + below(below(8) ? 3 : COUNT_OF(file.segments));
    file.header = (Elf32_Ehdr){.e_ident = ELFMAG "\1\1\1",
                               .e_type = ET_EXEC,
                               .e_machine = EM_386,
                               .e_entry = 0x08048010,
                               .e_phoff = sizeof file.header,
                               .e_phentsize = sizeof(Elf32_Phdr),
                               .e_phnum = count};
    for (uint32_t i = 0; i < count; i++)
        file.segments[i] = (Elf32_Phdr){PT_LOAD, 0, 0x08048000 + i * MIB, 0, 200, 9000, PF_R};
    mutate(&file, MIN(sizeof file.header + count * sizeof(Elf32_Phdr), PAGE_SIZE));

    uint32_t size = below(4) ? 3 * PAGE_SIZE : below(300);
    void *start = exact_copy(&file, MIN(size, PAGE_SIZE));
    struct elf_program program;
    bool accepted = !elf_parse(start, size, &program);
    free(start);
    for (uint32_t i = 0; accepted && i < program.segment_count; i++) {
        const struct elf_segment *segment = &program.segments[i];
        assert(segment->address >= USER_START && segment->file_size <= segment->memory_size);
        assert((uint64_t)segment->address + segment->memory_size <= STACK_LIMIT);
        assert(!segment->file_size || (uint64_t)segment->offset + segment->file_size <= size);
    }
    return accepted;
}

/* The offsets are those of a ustar header's name, size, checksum, type and magic. */
static size_t write_member(char *header)
{
    uint32_t size = below(2 * BLOCK), sum = 0;
    memset(header, 'n', below(4) ? 1 + below(100) : 100);
    snprintf(header + 124, 12, "%011o", size);
    header[156] = '0';
    memcpy(header + 257, "ustar", sizeof "ustar");
    if (below(4) == 0)
        memset(header + 345, 'p', 155 + below(13));
    if (below(8) == 0)
        header[124 + below(12)] = "07 9\xff"[below(5)];
    mutate(header, BLOCK);

    memset(header + 148, ' ', 8);
    for (int i = 0; i < BLOCK; i++)
        sum += (uint8_t)header[i];
    snprintf(header + 148, 8, "%06o", sum % 01000000);
    return BLOCK + ROUND_UP(size, BLOCK);
}

static bool try_archive(void)
{
    char whole[12 * BLOCK] = {0};
    size_t size = 0;
    for (uint32_t members = 1 + below(3); members > 0; members--)
        size += write_member(whole + size);
    size = below(4) ? size + BLOCK : below(size);

    char *start = exact_copy(whole, size);
    struct archive archive = {start, size};
    for (struct archive_member member; archive_next(&archive, &member);) {
        assert(strlen(member.name) < sizeof member.name);
        assert((const char *)member.data >= start + BLOCK);
        assert((const char *)member.data - start + (uint64_t)member.size <= size);
    }
    free(start);
    return !archive.problem;
}

static void append_word(char *line, size_t size)
{
    static const char *const pieces[] = {
        "0",          "16",   "4294967296", "99999999999999999999999",
        "K",          "G",    "on",         "-1",
        "=",          ":",    "%",          "%00",
        "%4",         "%20",  " ",          "--",
        "nth-chance", ":n=",  "ws:window=", "opt",
        "|",          "\xff", "%s%n",
    };
    uint32_t options = 0;
    while (option_table[options].name)
        options++;
    const struct option *option = &option_table[below(options)];
    format_append(line, size, " %s=%s", below(16) ? option->name : "",
                  below(2) ? option->initial : "");
    for (uint32_t left = below(2) ? 0 : 1 + below(below(16) ? 3 : 60); left > 0; left--)
        format_append(line, size, "%s", pieces[below(COUNT_OF(pieces))]);
}

/* Whatever was assigned or refused, each setting is left at a value that its option accepts. */
static void check_settings(void)
{
    for (const struct option *option = option_table; option->name; option++) {
        struct option_info info;
        char assignment[sizeof info], why[MESSAGE_SIZE];
        option_describe(option, &info);
        format(assignment, sizeof assignment, "%s=%s", info.name, info.value);
        if (!option_assign(assignment, false, why))
            panic("%s", why);
    }
}

static bool try_options(void)
{
    char text[1024] = "", why[MESSAGE_SIZE] = "";
    for (uint32_t words = 1 + below(3); words > 0; words--)
        append_word(text, sizeof text);
    if (below(4) == 0)
        mutate(text, MIN(strlen(text) + 4, sizeof text));
    text[sizeof text - 1] = '\0';

    size_t size = strlen(text) + 1;
    char *line = exact_copy(text, size);
    struct command command;
    bool accepted = options_parse(line, &command, why);
    assert(accepted == (why[0] == '\0'));
    assert(command.words + command.size <= line + size && command.count <= command.size);
    free(line);
    if (below(16) == 0)
        check_settings();
    return accepted;
}

int main(int argc, char **argv)
{
    if (argc != 4)
        panic("usage: fuzz-boot elf|archive|options SEED ROUNDS");
    bool (*attempt)(void) = !strcmp(argv[1], "elf")       ? try_elf
                            : !strcmp(argv[1], "archive") ? try_archive
                                                          : try_options;
    state = strtoul(argv[2], NULL, 10);
    unsigned long rounds = strtoul(argv[3], NULL, 10), accepted = 0;
    options_set_defaults();
    for (; round_number < rounds; round_number++)
        accepted += attempt();
    printf("%lu accepted, %lu refused\n", accepted, rounds - accepted);
    return 0;
}
