#include "replay/reader/lines.h"

#include "lib/string.h"
#include "replay/output.h"
#include "replay/platform.h"

#define CHUNK        ((size_t)64 * KIB)
#define DOS_EOF      0x1a
#define MOST_HELD    (LONGEST_TEXT / 2)
#define MOST_SKIPPED 10000000

void lines_open(struct lines *lines, const char *path, const char *name)
{
    *lines = (struct lines){.file = platform_open(path), .name = name};
}

void lines_close(struct lines *lines)
{
    buffer_free(&lines->raw);
    buffer_free(&lines->text);
}

/* The launcher unpacks the first few kinds, once (tools/pagelab/unpacking.py). */
static void refuse_if_not_text(const struct lines *lines, const uint8_t *bytes, size_t size)
{
    static const struct {
        size_t offset;
        const char *magic, *kind, *remedy;
    } kinds[] = {
        {0, "\x1f\x8b", "still compressed", "unpack it with gunzip"},
        {0, "\xfd\x37zXZ", "still compressed", "unpack it with unxz"},
        {4, "1AY&SY", "still compressed", "unpack it with bunzip2"},
        {0, "PK\3\4", "a zip archive", "unpack it with unzip"},
        {0, "\x28\xb5\x2f\xfd", "compressed with zstd", "unpack it with unzstd"},
        {0, "\x04\x22\x4d\x18", "compressed with lz4", "unpack it with unlz4"},
        {0, "\x1f\x9d", "compressed with compress (.Z)", "unpack it with gunzip"},
        {0, "LZIP\1", "compressed with lzip", "unpack it with lzip -d"},
        {0, "7z\xbc\xaf\x27\x1c", "a 7z archive", "unpack it with 7z x"},
        {0, "Rar!\x1a\x07", "a rar archive", "unpack it with unrar x"},
        {257, "ustar", "a tar archive", "unpack it with tar xf"},
        {0, "\xd0\xcf\x11\xe0", "a spreadsheet or a document", "save it as CSV or plain text"},
        {0, "%PDF-", "a PDF document", "copy the references out of it"},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        size_t offset = kinds[i].offset;
        size_t length = strlen(kinds[i].magic);
        if (offset + length <= size && memcmp(bytes + offset, kinds[i].magic, length) == 0)
            refuse("%s is %s; %s", lines->name, kinds[i].kind, kinds[i].remedy);
    }
}

/* A byte-order mark tells the encoding. So does the first character, which is ASCII otherwise. */
static void detect_encoding(struct lines *lines, const uint8_t *bytes, size_t size)
{
    lines->unit = 1;
    if (size < 2)
        return;
    refuse_if_not_text(lines, bytes, size);
    bool little = (bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]);
    bool big = (bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]);
    bool little_32 = size >= 4 && little && !bytes[2] && !bytes[3];
    bool big_32 = size >= 4 && !bytes[0] && !bytes[1] && bytes[3];
    lines->unit = little_32 || big_32 ? 4 : little || big ? 2 : 1;
    lines->big_endian = big || big_32;
}

static void put_character(struct buffer *text, uint32_t c)
{
    static const uint8_t first_byte[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = c < 0x80 ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;
    uint8_t *bytes = buffer_extend(text, length);
    for (size_t i = length - 1; i > 0; i--, c >>= 6)
        bytes[i] = 0x80 | (c & 0x3f);
    bytes[0] = (uint8_t)(first_byte[length] | c);
}

/* A code unit that is no character comes out as invalid UTF-8, which the readers refuse. */
static void decode_unit(struct lines *lines, const uint8_t *bytes)
{
    uint32_t c = 0;
    for (uint32_t i = 0; i < lines->unit; i++)
        c = c << 8 | bytes[lines->big_endian ? i : lines->unit - 1 - i];
    uint32_t high = lines->high_surrogate;
    if (high && c >= 0xdc00 && c < 0xe000)
        c = 0x10000 + ((high - 0xd800) << 10) + (c - 0xdc00);
    else if (high)
        put_character(&lines->text, high);
    lines->high_surrogate = c >= 0xd800 && c < 0xdc00 ? c : 0;
    if (!lines->high_surrogate)
        put_character(&lines->text, MIN(c, 0x110000));
}

static void drop_given_lines(struct lines *lines)
{
    size_t kept = lines->text.size - lines->start;
    memmove(lines->text.data, (char *)lines->text.data + lines->start, kept);
    buffer_resize(&lines->text, kept);
    lines->dropped += lines->start;
    lines->start = 0;
}

/* Adds a chunk of the file to the text. */
static void refill(struct lines *lines)
{
    if (lines->text.size - lines->start > LONGEST_TEXT)
        refuse("%s, line %llu: the line is too long", lines->name, lines->place.line + 1ull);
    if (lines->start && !lines->holding)
        drop_given_lines(lines);

    uint8_t *bytes = buffer_resize(&lines->raw, CHUNK);
    size_t size = 0;
    while (size < CHUNK && !lines->ended) {
        size_t got = platform_read(lines->file, bytes + size, CHUNK - size);
        lines->ended = got == 0;
        size += got;
    }
    if (!lines->unit)
        detect_encoding(lines, bytes, size);
    if (lines->unit == 1) {
        size -= lines->ended && size && bytes[size - 1] == DOS_EOF;
        memcpy(buffer_extend(&lines->text, size), bytes, size);
        return;
    }
    for (size_t at = 0; at + lines->unit <= size; at += lines->unit)
        decode_unit(lines, bytes + at);
    if (size % lines->unit || (lines->ended && lines->high_surrogate))
        refuse("%s ends in the middle of a UTF-%u character", lines->name, 8 * lines->unit);
}

/* Whether the text has a byte at `offset` from the start of the next line. */
static bool reach(struct lines *lines, size_t offset)
{
    while (lines->start + offset >= lines->text.size && !lines->ended)
        refill(lines);
    return lines->start + offset < lines->text.size;
}

bool lines_next(struct lines *lines, struct word *line)
{
    if (lines->after_cr && reach(lines, 0) && ((char *)lines->text.data)[lines->start] == '\n')
        lines->start++;
    lines->after_cr = false;
    if (lines_held_too_much(lines))
        return false;

    size_t length = 0;
    bool has_end = false;
    while (!has_end && reach(lines, length)) {
        const uint8_t *text = (uint8_t *)lines->text.data + lines->start;
        size_t available = lines->text.size - lines->start;
        while (length < available && text[length] > '\r')
            length++;
        if (length == available)
            continue;
        if (text[length] == '\0')
            refuse(
                "%s, line %llu: expected text, but found binary data. Convert it to one reference "
                "on each line. For libCacheSim's oracleGeneral form, pipe `od -An -v -j4 -w24 -tu8 "
                "FILE` into --trace - --columns page",
                lines->name, lines->place.line + 1ull);
        lines->after_cr = text[length] == '\r';
        has_end = lines->after_cr || text[length] == '\n';
        length += !has_end;
    }
    if (!has_end && length == 0)
        return false;
    *line = (struct word){(char *)lines->text.data + lines->start, length};
    lines->place = (struct place){lines->place.line + 1, lines->dropped + lines->start};
    lines->start += length + has_end;
    return true;
}

void lines_hold(struct lines *lines)
{
    lines->holding = true;
}

void lines_go_to(struct lines *lines, struct place place)
{
    lines->start = (size_t)(place.offset - lines->dropped);
    lines->place.line = place.line - 1;
    lines->after_cr = false;
}

bool lines_held_too_much(const struct lines *lines)
{
    return lines->holding && lines->start > MOST_HELD;
}

void lines_release(struct lines *lines)
{
    lines->holding = false;
}

void lines_check_skipped(const struct lines *lines, uint32_t skipped)
{
    if (skipped > MOST_SKIPPED)
        refuse("%s, line %llu: at most %u blank or comment lines may come in a row", lines->name,
               (unsigned long long)lines->place.line, MOST_SKIPPED);
}
