#include "kernel/files/directory.h"

#include "arch/x86/physical.h"
#include "kernel/files/device_file.h"
#include "kernel/files/store.h"
#include "kernel/process/user.h"
#include "kernel/procfs/procfs.h"
#include "lib/format.h"
#include "lib/linux.h"
#include "lib/string.h"

#define FIRST_FILE_PLACE 32 /* the entries that are always there come before it */

struct __attribute__((packed)) linux_dirent64 {
    uint64_t inode, next_place;
    uint16_t size;
    uint8_t type;
    char name[];
};

struct listing {
    const char *directory;
    char *buffer;
    size_t used, room;
    uint32_t next_place;
    bool is_full;
};

static const char *const fixed[] = {"", "bin", "dev", "dev/shm", "proc", "tmp"};

bool directory_is_fixed(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(fixed); i++)
        if (!strcmp(name, fixed[i]))
            return true;
    return false;
}

void directory_offer(struct listing *listing, uint32_t place, const char *name, uint32_t type)
{
    size_t size = ROUND_UP(sizeof(struct linux_dirent64) + strlen(name) + 1, 8);
    if (place < listing->next_place || (listing->is_full |= size > listing->room - listing->used))
        return;
    char whole[PATH_SIZE];
    format(whole, sizeof whole, "%s/%s", listing->directory, name);
    struct linux_dirent64 *entry = memset(listing->buffer + listing->used, 0, size);
    *entry = (struct linux_dirent64){store_inode(store_name(whole)), place + 1, size, type >> 12};
    memcpy(entry->name, name, strlen(name));
    listing->used += size;
    listing->next_place = place + 1;
}

static void offer_if_inside(struct listing *listing, uint32_t place, const char *name,
                            uint32_t type)
{
    const char *leaf = store_leaf(name, listing->directory);
    if (leaf)
        directory_offer(listing, place, leaf, type);
}

static void fill(struct listing *listing)
{
    uint32_t place = 0;
    directory_offer(listing, place++, ".", S_IFDIR);
    directory_offer(listing, place++, "..", S_IFDIR);
    for (size_t i = 0; i < COUNT_OF(fixed); i++)
        offer_if_inside(listing, place++, fixed[i], S_IFDIR);
    for (const struct device_file *device = device_files; device->name; device++)
        offer_if_inside(listing, place++, device->name, S_IFCHR);
    procfs_list(listing, listing->directory, FIRST_FILE_PLACE);
    list_for_each(file, &named_files, struct file, link)
        if (FIRST_FILE_PLACE + file->number >= listing->next_place && !listing->is_full)
            offer_if_inside(listing, FIRST_FILE_PLACE + file->number, file->name, S_IFREG);
}

/* The entries are gathered in the kernel first, since files can come and go while a copy sleeps. */
int directory_read(struct stream *stream, vaddr_t to, size_t size)
{
    struct listing listing = {stream->name, kernel_page_alloc(), .room = MIN(size, PAGE_SIZE),
                              .next_place = stream->offset};
    if (!listing.buffer)
        return -ENOMEM;
    fill(&listing);
    int error =
        listing.is_full && !listing.used ? -EINVAL : copy_to_user(to, listing.buffer, listing.used);
    kernel_page_free(listing.buffer);
    if (!error)
        stream->offset = listing.next_place;
    return error ? error : (int)listing.used;
}

static int refuse(struct stream *stream, vaddr_t buffer, size_t size)
{
    return -EISDIR;
}

const struct stream_kind directory_stream = {S_IFDIR, refuse, refuse, .seekable = true};
