#include "kernel/procfs/procfs.h"

#include "kernel/process/sched.h"
#include "kernel/process/user.h"
#include "kernel/procfs/contents.h"
#include "lib/format.h"
#include "lib/string.h"
#include "mm/observers/inspect.h"
#include "mm/support/heap.h"

#define PREFIX        "proc/"
#define PREFIX_LENGTH (sizeof PREFIX - 1)

/* A name taken apart. "proc/7/maps" has the pid 7 and the leaf "maps"; "proc/stat" has no pid. */
struct place {
    bool has_pid;
    struct process *process; /* NULL if there is none with that pid */
    const char *leaf;
};

static struct place parse(const char *name)
{
    const char *start = name + PREFIX_LENGTH, *rest = start;
    int pid = 0;
    for (; *rest >= '0' && *rest <= '9' && pid < INT16_MAX; rest++)
        pid = 10 * pid + *rest - '0';
    if (rest == start)
        return (struct place){.leaf = start};
    return (struct place){true, !*rest || *rest == '/' ? process_find(pid) : NULL,
                          rest + (*rest == '/')};
}

static const struct proc_file *find(struct place place)
{
    const struct proc_file *file = place.has_pid ? process_files : machine_files;
    while (file->name && strcmp(file->name, place.leaf))
        file++;
    return file->name ? file : NULL;
}

static int read_text(struct stream *stream, vaddr_t to, size_t size)
{
    if (!stream->text || stream->offset == 0) {
        struct place place = parse(stream->name);
        if (place.has_pid && !place.process)
            return -ESRCH;
        struct text text = {heap_alloc(KIB), .room = KIB};
        sched_account();
        find(place)->write(&text, place.process);
        heap_free(stream->text);
        stream->text = text.bytes;
        stream->text_size = text.size;
    }
    if (!stream->text)
        return -ENOMEM;
    size = MIN(size, stream->text_size - MIN(stream->offset, stream->text_size));
    if (copy_to_user(to, stream->text + stream->offset, size))
        return -EFAULT;
    stream->offset += size;
    return (int)size;
}

/* The process is looked for again after each copy, as it may end while that sleeps. */
static int read_pagemap(struct stream *stream, vaddr_t to, size_t size)
{
    uint64_t entry;
    if (stream->offset % sizeof entry || size % sizeof entry)
        return -EINVAL;
    size_t done = 0;
    for (; done < size && sched_checkpoint();
         done += sizeof entry, stream->offset += sizeof entry) {
        const struct process *process = parse(stream->name).process;
        uint32_t page = stream->offset / sizeof entry;
        if (!process || !process->space || page >= USER_END / PAGE_SIZE)
            break;
        entry = inspect_pagemap(process->space, page * PAGE_SIZE);
        if (copy_to_user(to + done, &entry, sizeof entry))
            return -EFAULT;
    }
    return (int)done;
}

static const struct stream_kind text_stream = {S_IFREG, read_text, .seekable = true};
static const struct stream_kind pagemap_stream = {S_IFREG, read_pagemap, .seekable = true};

static bool is_ours(const char *name)
{
    return !strncmp(name, PREFIX, PREFIX_LENGTH);
}

void procfs_identify(struct node *node)
{
    if (!is_ours(node->name))
        return;
    if (!strcmp(node->name, PREFIX "self"))
        format(node->name, sizeof node->name, PREFIX "%d", current_process()->pid);
    struct place place = parse(node->name);
    if (place.has_pid && !place.process)
        return;
    if (place.has_pid && !*place.leaf) {
        node->kind = &directory_stream;
    } else if (place.has_pid && !strcmp(place.leaf, "pagemap")) {
        node->kind = &pagemap_stream;
    } else if (place.has_pid && !strcmp(place.leaf, "exe") && place.process->program) {
        node->kind = &file_stream;
        node->file = place.process->program;
        node->is_link = true;
    } else if (find(place)) {
        node->kind = &text_stream;
    }
}

bool procfs_lacks(const char *name)
{
    return is_ours(name) && (!parse(name).has_pid || parse(name).process);
}

/* The lowest pid above `pid`, or 0. */
static int pid_after(int pid)
{
    int next = 0;
    list_for_each(process, &all_processes, struct process, link)
        if (process->pid > pid && (!next || process->pid < next))
            next = process->pid;
    return next;
}

void procfs_list(struct listing *listing, const char *directory, uint32_t place)
{
    bool is_top = !strcmp(directory, "proc");
    if (!is_top && !is_ours(directory))
        return;
    for (const struct proc_file *file = is_top ? machine_files : process_files; file->name; file++)
        directory_offer(listing, place++, file->name, S_IFREG);
    directory_offer(listing, place++, is_top ? "self" : "pagemap", is_top ? S_IFDIR : S_IFREG);
    for (int pid = 0; is_top && (pid = pid_after(pid));) {
        char name[8];
        format(name, sizeof name, "%d", pid);
        directory_offer(listing, place + pid, name, S_IFDIR);
    }
}
