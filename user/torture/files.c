/* Steps that move data through system calls. Their buffers are pages that may be anywhere. */
#include "user/torture/torture.h"

#define SCRATCH_PAGES 6

static bool is_private_writable(const struct page *page)
{
    return page->kind != SHARED && page->protection & PROT_WRITE;
}

void step_file_read(void)
{
    uint32_t page, shared = choose(FILE_PAGES);
    if (!choose_page(is_private_writable, &page))
        return;
    struct shared_page before = snapshot(shared);
    expect("pread", syscall(SYS_PREAD64, FILE_FD, address_of(page), PAGE_SIZE, shared * PAGE_SIZE),
           PAGE_SIZE);
    adopt_copy(page, shared, &before);
    if (choose(2)) /* otherwise only the kernel has touched it when it is evicted */
        check_page(page);
}

void step_file_write(void)
{
    uint32_t page, lane = choose(LANES), shared = choose(FILE_PAGES);
    if (!choose_page(is_own_readable, &page))
        return;
    uint32_t spare[LANE_WORDS], *words = address_of(page) + lane * LANE_WORDS;
    uint32_t stamp = begin_shared_write(shared, arena[page].stamps[lane]);
    if (stamp != arena[page].stamps[lane]) {
        words = spare;
        fill_lane(words, stamp);
    }
    uint32_t offset = shared * PAGE_SIZE + seat * LANE_SIZE;
    expect("pwrite", syscall(SYS_PWRITE64, FILE_FD, words, LANE_SIZE, offset), LANE_SIZE);
    end_shared_write(shared);
    if (choose(16) == 0)
        must("fsync", syscall(SYS_FSYNC, FILE_FD));
}

void step_pipe(void)
{
    uint32_t from, to;
    int ends[2];
    if (!choose_page(is_own_readable, &from) || !choose_page(is_private_writable, &to))
        return;
    must("pipe", pipe(ends));
    int writer = fork_helper();
    if (writer == 0) {
        expect("write", write(ends[1], address_of(from), PAGE_SIZE), PAGE_SIZE);
        exit(0);
    }
    close(ends[1]);
    for (uint32_t lane = 0; lane < LANES; lane++) {
        expect("read", read(ends[0], address_of(to) + lane * LANE_WORDS, LANE_SIZE), LANE_SIZE);
        arena[to].stamps[lane] = arena[from].stamps[lane];
    }
    arena[to].own = true;
    close(ends[0]);
    await(writer, 0);
}

void step_bad_buffer(void)
{
    uint32_t page;
    if (choose_page(is_not_writable, &page))
        expect("pread", syscall(SYS_PREAD64, FILE_FD, address_of(page), 4, 0), -EFAULT);
}

static const char *scratch_name(uint32_t of_seat)
{
    static char name[32];
    format(name, sizeof name, "/tmp/torture-%d-%u", board ? board->leader : getpid(), of_seat);
    return name;
}

void remove_scratch_files(void)
{
    for (uint32_t i = 0; i < LANES; i++)
        unlink(scratch_name(i));
}

int create_scratch_file(uint32_t size)
{
    const char *name = scratch_name(seat);
    int fd = must("open", open(name, O_RDWR | O_CREAT | O_TRUNC));
    must("unlink", unlink(name));
    must("ftruncate", syscall(SYS_FTRUNCATE, fd, size));
    return fd;
}

/* Maps a new file shared, and makes every page dirty. */
static char *map_scratch_file(uint32_t stamp, int *fd)
{
    *fd = create_scratch_file(SCRATCH_PAGES * PAGE_SIZE);
    char *start = mmap(NULL, SCRATCH_PAGES * PAGE_SIZE, READ_WRITE, MAP_SHARED, *fd, 0);
    must("mmap", (long)start);
    check_pages(start, SCRATCH_PAGES, 0);
    fill_pages(start, SCRATCH_PAGES, stamp);
    return start;
}

/* The file is cut, and then destroyed, while its pages are on their way to the device. */
void step_scratch_file(void)
{
    int fd;
    uint32_t stamp = new_stamp(), kept = choose(SCRATCH_PAGES);
    char *start = map_scratch_file(stamp, &fd);
    step_sweep();
    must("ftruncate", syscall(SYS_FTRUNCATE, fd, kept * PAGE_SIZE));
    must("ftruncate", syscall(SYS_FTRUNCATE, fd, SCRATCH_PAGES * PAGE_SIZE));
    close(fd);
    check_pages(start, kept, stamp);
    check_pages(start + kept * PAGE_SIZE, SCRATCH_PAGES - kept, 0);
    fill_pages(start, SCRATCH_PAGES, new_stamp());
    step_sweep();
    must("munmap", munmap(start, SCRATCH_PAGES * PAGE_SIZE));
}

/* The file is cut while another process faults on it, which must see its data or get SIGBUS. */
void step_truncate(void)
{
    int fd;
    uint32_t stamp = new_stamp();
    char *start = map_scratch_file(stamp, &fd);
    step_sweep();
    int reader = fork_helper();
    if (reader == 0) {
        if (choose(2)) {
            start = mmap(NULL, SCRATCH_PAGES * PAGE_SIZE, READ_WRITE, MAP_PRIVATE, fd, 0);
            must("mmap", (long)start);
            for (uint32_t i = 0; i < SCRATCH_PAGES; i++)
                __sync_fetch_and_or((uint32_t *)(start + i * PAGE_SIZE), 0);
        }
        check_pages(start, SCRATCH_PAGES, stamp);
        exit(0);
    }
    step_nap();
    must("ftruncate", syscall(SYS_FTRUNCATE, fd, choose(SCRATCH_PAGES) * PAGE_SIZE));
    close(fd);
    must("munmap", munmap(start, SCRATCH_PAGES * PAGE_SIZE));
    await(reader, SIGBUS);
}
