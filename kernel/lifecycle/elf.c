/* System V ABI, chapters 4 and 5. */
#include "kernel/lifecycle/elf.h"

#include "lib/linux.h"
#include "lib/string.h"

#define CLASS_32            1
#define CLASS_64            2
#define LITTLE_ENDIAN_DATA  1
#define TYPE_EXECUTABLE     2
#define TYPE_SHARED         3
#define MACHINE_386         3
#define SEGMENT_LOAD        1
#define SEGMENT_INTERPRETER 3
#define MAY_EXECUTE         1
#define MAY_WRITE           2
#define MAY_READ            4

#define ADVICE "; build it with: i686-linux-gnu-gcc -static -o PROGRAM PROGRAM.c"

struct file_header {
    char magic[4];
    uint8_t class, data, rest_of_identity[10];
    uint16_t type, machine;
    uint32_t version, entry, program_headers, section_headers, flags;
    uint16_t size, program_header_size, program_header_count, about_sections[3];
};

struct program_header {
    uint32_t type, offset, address, physical_address, file_size, memory_size, flags, alignment;
};

static const char *check_file_header(const struct file_header *header, uint32_t file_size)
{
    if (header->class == CLASS_64)
        return "it is a 64-bit program" ADVICE;
    if (header->class != CLASS_32 || header->data != LITTLE_ENDIAN_DATA ||
        header->machine != MACHINE_386)
        return "it is not an i386 program" ADVICE;
    if (header->type != TYPE_EXECUTABLE && header->type != TYPE_SHARED)
        return "it is not an executable" ADVICE;
    if (header->program_header_size != sizeof(struct program_header))
        return "it is malformed: its program headers have the wrong size";
    uint64_t end = (uint64_t)header->program_headers +
                   (uint64_t)header->program_header_count * sizeof(struct program_header);
    if (end > file_size)
        return "it is truncated: its program headers run past its end";
    if (end > PAGE_SIZE)
        return "it is malformed: its program headers are not in its first page";
    return NULL;
}

static const char *add_segment(struct elf_program *program, const struct program_header *header,
                               uint32_t file_size)
{
    if (header->file_size && (uint64_t)header->offset + header->file_size > file_size)
        return "it is truncated: a segment runs past its end";
    if (header->file_size > header->memory_size)
        return "it is malformed: a segment is larger in the file than in memory";
    if (header->file_size && header->offset % PAGE_SIZE != header->address % PAGE_SIZE)
        return "it is malformed: a segment's offset and address disagree within a page";
    if (header->address < USER_START || (uint64_t)header->address + header->memory_size > MMAP_END)
        return "it is malformed: a segment lies outside the addresses that a program may use";
    if (program->segment_count == ELF_MAX_SEGMENTS)
        return "it has more than 16 segments";

    unsigned protection = (header->flags & MAY_READ ? PROT_READ : 0) |
                          (header->flags & MAY_WRITE ? PROT_WRITE : 0) |
                          (header->flags & MAY_EXECUTE ? PROT_EXEC : 0);
    program->segments[program->segment_count++] = (struct elf_segment){
        header->address, header->offset, header->file_size, header->memory_size, protection};
    return NULL;
}

/* Finds the program headers among the segments, and makes sure that the entry point is there. */
static const char *locate(struct elf_program *program, uint32_t headers_offset)
{
    bool has_entry = false;
    for (uint32_t i = 0; i < program->segment_count; i++) {
        const struct elf_segment *segment = &program->segments[i];
        has_entry |= program->entry - segment->address < segment->memory_size;
        if (headers_offset - segment->offset < segment->file_size)
            program->headers = segment->address + (headers_offset - segment->offset);
    }
    return has_entry ? NULL : "it is malformed: its entry point is in no segment";
}

const char *elf_parse(const void *start, uint32_t file_size, struct elf_program *program)
{
    struct file_header header;
    if (file_size < sizeof header.magic || memcmp(start, "\177ELF", sizeof header.magic) != 0)
        return "it is not an ELF file";
    if (file_size < sizeof header)
        return "it is truncated: it ends inside the ELF header";
    memcpy(&header, start, sizeof header);
    const char *problem = check_file_header(&header, file_size);
    if (problem)
        return problem;

    *program = (struct elf_program){.entry = header.entry,
                                    .header_count = header.program_header_count,
                                    .header_size = header.program_header_size};
    for (uint32_t i = 0; i < header.program_header_count; i++) {
        struct program_header entry;
        memcpy(&entry, (const char *)start + header.program_headers + i * sizeof entry,
               sizeof entry);
        if (entry.type == SEGMENT_INTERPRETER)
            return "it is dynamically linked" ADVICE;
        if (entry.type == SEGMENT_LOAD && entry.memory_size && !problem)
            problem = add_segment(program, &entry, file_size);
    }
    if (header.type == TYPE_SHARED)
        return "it is position-independent" ADVICE;
    return problem ? problem : locate(program, header.program_headers);
}
