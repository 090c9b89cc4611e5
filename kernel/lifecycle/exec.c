/* Nothing of the program is read here but its headers: the rest comes in by page faults. */
#include "kernel/lifecycle/exec.h"

#include "arch/x86/physical.h"
#include "kernel/console.h"
#include "kernel/lifecycle/elf.h"
#include "kernel/lifecycle/lifecycle.h"
#include "kernel/lifecycle/vfork.h"
#include "kernel/paths/path.h"
#include "kernel/process/missing.h"
#include "kernel/process/user.h"
#include "kernel/signals/signal.h"
#include "lib/format.h"
#include "lib/random.h"
#include "lib/string.h"
#include "mm/calls/file_io.h"
#include "mm/calls/memory.h"

/* Keys of the auxiliary vector: see getauxval(3). */
enum {
    AT_NULL = 0,
    AT_PHDR = 3,
    AT_PHENT = 4,
    AT_PHNUM = 5,
    AT_PAGESZ = 6,
    AT_ENTRY = 9,
    AT_SECURE = 23,
    AT_RANDOM = 25,
};

static int read_headers(const char *path, struct object *file, struct elf_program *program)
{
    void *start = kernel_page_alloc();
    if (!start)
        return -ENOMEM;
    int count = file_io_read(file, current_process()->space, 0, start, PAGE_SIZE);
    const char *problem = count < 0 ? NULL : elf_parse(start, file->size, program);
    kernel_page_free(start);
    if (problem)
        console_log("cannot run %s: %s\n", path, problem);
    return problem ? -ENOEXEC : MIN(count, 0);
}

/* A segment is a private mapping of the file, followed by pages of zeros for its BSS. */
static int map_segment(struct space *space, struct object *file, const struct elf_segment *segment)
{
    vaddr_t start = ROUND_DOWN(segment->address, PAGE_SIZE);
    vaddr_t data_end = segment->address + segment->file_size;
    vaddr_t zeros = segment->file_size ? ROUND_UP(data_end, PAGE_SIZE) : start;
    vaddr_t end = ROUND_UP(segment->address + segment->memory_size, PAGE_SIZE);
    uint8_t protection = (uint8_t)segment->protection;
    space->heap_start = space->heap_end = MAX(space->heap_start, end);

    struct region data = {.start = start, .end = zeros, .protection = protection, .object = file};
    struct region bss = {.start = zeros, .end = end, .protection = protection};
    data.first_page = segment->offset / PAGE_SIZE;
    int error = start < zeros ? mmap_add(space, &data) : 0;
    if (!error && zeros < end)
        error = mmap_add(space, &bss);
    /* The BSS begins in the last page of the data, where the file has other bytes. */
    if (!error && data_end < zeros && segment->memory_size > segment->file_size &&
        (protection & PROT_WRITE))
        error = clear_user(data_end, zeros - data_end);
    return error;
}

/* Writes upwards through user memory, and remembers the first error. */
struct writer {
    vaddr_t next;
    int error;
};

static void put(struct writer *writer, const void *bytes, size_t size)
{
    if (!writer->error)
        writer->error = copy_to_user(writer->next, bytes, size);
    writer->next += size;
}

static void put_word(struct writer *writer, uint32_t word)
{
    put(writer, &word, sizeof word);
}

/*
 * From the stack pointer up, as on Linux: argc, argv and a null, envp and a null, the auxiliary
 * vector, 16 random bytes, and the strings.
 */
static int build_stack(const struct elf_program *program, const struct arguments *arguments,
                       vaddr_t *stack_pointer)
{
    vaddr_t strings = ROUND_DOWN(USER_END - arguments->size, 16), random_bytes = strings - 16;
    const uint32_t auxiliary[][2] = {
        {AT_PHDR, program->headers},       {AT_PHENT, program->header_size},
        {AT_PHNUM, program->header_count}, {AT_PAGESZ, PAGE_SIZE},
        {AT_ENTRY, program->entry},        {AT_SECURE, 0},
        {AT_RANDOM, random_bytes},         {AT_NULL, 0},
    };
    uint32_t words = 1 + arguments->argument_count + 1 + arguments->environment_count + 1;
    *stack_pointer = ROUND_DOWN(random_bytes - sizeof auxiliary - words * sizeof(uint32_t), 16);

    struct writer writer = {*stack_pointer};
    put_word(&writer, arguments->argument_count);
    const uint32_t counts[] = {arguments->argument_count, arguments->environment_count};
    for (uint32_t list = 0, offset = 0; list < COUNT_OF(counts); list++) {
        for (uint32_t i = 0; i < counts[list]; i++) {
            put_word(&writer, strings + offset);
            offset += strlen(arguments->strings + offset) + 1;
        }
        put_word(&writer, 0);
    }
    put(&writer, auxiliary, sizeof auxiliary);

    uint32_t random = vm_settings.seed;
    for (writer.next = random_bytes; writer.next < strings;)
        put_word(&writer, random_next(&random));
    put(&writer, arguments->strings, arguments->size);
    return writer.error;
}

static int load(struct object *file, const struct elf_program *program,
                const struct arguments *arguments)
{
    struct process *process = current_process();
    vm_exec(process->space);
    int error = mmap_add(process->space, &(struct region){.start = USER_END - PAGE_SIZE,
                                                          .end = USER_END,
                                                          .protection = PROT_READ | PROT_WRITE,
                                                          .kind = REGION_STACK});
    for (uint32_t i = 0; !error && i < program->segment_count; i++)
        error = map_segment(process->space, file, &program->segments[i]);
    vaddr_t stack_pointer;
    if (!error)
        error = build_stack(program, arguments, &stack_pointer);
    if (!error)
        context_start_program(&process->context, program->entry, stack_pointer);
    return error;
}

static const char *base_name(const char *path)
{
    for (const char *slash; (slash = strchr(path, '/'));)
        path = slash + 1;
    return path;
}

/* What ps and /proc say that the process is running. */
static void rename_process(struct process *process, struct file *file,
                           const struct arguments *arguments)
{
    format(process->name, sizeof process->name, "%s", base_name(file->name));
    process_set_program(process, file);
    process->command.size = MIN(arguments->size, sizeof process->command.words);
    memcpy(process->command.words, arguments->strings, process->command.size);
    for (uint32_t i = 0, words = 0; i < process->command.size; i++)
        if (!process->command.words[i] && ++words >= arguments->argument_count)
            process->command.size = i + 1; /* the environment follows */
}

int exec(const char *path, const struct arguments *arguments)
{
    struct process *process = current_process();
    struct node node;
    int error = path_look_up(AT_FDCWD, path, &node);
    if (error || !node.file)
        return error ? error : node.kind ? -EACCES : -ENOENT;
    file_get(node.file); /* it may be unlinked while we sleep */

    struct elf_program program;
    error = read_headers(path, node.file->contents, &program);
    if (!error) {
        vfork_give_back();
        missing_report(process, 0);
        signal_exec();
        rename_process(process, node.file, arguments);
        descriptors_close_for_exec();
        error = load(node.file->contents, &program, arguments);
        if (error && !process->killed_by) {
            console_log("%s (pid %d) killed: it could not be loaded\n", process->name,
                        process->pid);
            signal_kill(process, error == -ENOMEM ? SIGKILL : SIGSEGV);
        }
    }
    file_put(node.file);
    return error;
}
