#include "kernel/files/directory.h"

#include "arch/x86/physical.h"
#include "kernel/files/store.h"
#include "kernel/process/user.h"
#include "lib/format.h"
#include "lib/linux.h"
#include "lib/string.h"

struct __attribute__((packed)) linux_dirent64 {
    uint64_t inode, next_place;
    uint16_t size;
    uint8_t type;
    char name[];
};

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

/* The entries are gathered in the kernel first, since files can come and go while a copy sleeps. */
int directory_read(struct stream *stream, vaddr_t to, size_t size, directory_filler *fill)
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
