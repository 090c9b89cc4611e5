/* Paths, directories, shared memory that has a name, and the times of files. */
#include "tests/programs/glibc/check.h"

#include <dirent.h>
#include <time.h>

#define MANY 200 /* more than one call of getdents gives */

static int type_in(const char *directory, const char *name)
{
    DIR *listing = opendir(directory);
    int type = -1;
    for (struct dirent *entry; listing && (entry = readdir(listing));)
        if (!strcmp(entry->d_name, name))
            type = entry->d_type;
    if (listing)
        closedir(listing);
    return type;
}

static void paths(void)
{
    int file = lettered_file("listed", 1), devices = open("/dev", O_RDONLY | O_DIRECTORY);
    HOLDS(type_in(".", "listed") == DT_REG && type_in(".", "..") == DT_DIR);
    HOLDS(type_in("/", "tmp") == DT_DIR && type_in("/dev", "shm") == DT_DIR);
    HOLDS(type_in("/dev", "null") > 0 && type_in("/dev", "listed") == -1);
    WORKS(faccessat(devices, "../dev//./zero", F_OK, 0));
    FAILS(openat(file, "null", O_RDONLY), ENOTDIR);
    FAILS(open("listed/", O_RDONLY), ENOTDIR);
    FAILS(open("absent/../listed", O_RDONLY), ENOENT);
    FAILS(read(devices, &file, 1), EISDIR);
    WORKS(fsync(open(".", O_RDONLY)));
    FAILS(unlinkat(AT_FDCWD, "listed", AT_REMOVEDIR), ENOTDIR);
    FAILS(unlink("/tmp/"), EISDIR);
    WORKS(unlinkat(AT_FDCWD, "listed", 0));
}

static void removing_while_listing(void)
{
    char name[32];
    for (int i = 0; i < MANY; i++) {
        sprintf(name, "one of many %d", i);
        close(creat(name, 0600));
    }
    int removed = 0;
    DIR *listing = opendir(".");
    for (struct dirent *entry; (entry = readdir(listing));)
        if (!strncmp(entry->d_name, "one of", 6))
            removed += unlinkat(dirfd(listing), entry->d_name, 0) == 0 ? 1 : MANY;
    EQUAL(removed, MANY);
    rewinddir(listing);
    HOLDS(readdir(listing) && type_in(".", name) == -1);
}

static void named_memory(void)
{
    char name[32];
    sprintf(name, "/pagelab-%d", getpid());
    int fd = shm_open(name, O_RDWR | O_CREAT | O_EXCL, 0600);
    WORKS(ftruncate(fd, PAGE));
    char *page = map(1, READ_WRITE, MAP_SHARED, fd, 0);
    SURVIVES(poke(map(1, READ_WRITE, MAP_SHARED, shm_open(name, O_RDWR, 0), 0), 9); push_out());
    HOLDS(peek(page) == 9 && type_in("/dev/shm", name + 1) == DT_REG);
    WORKS(shm_unlink(name));
    FAILS(shm_open(name, O_RDWR, 0), ENOENT);
    EQUAL(peek(page), 9);
}

/* Whether the file has been modified since this was last asked. */
static bool was_modified(int fd)
{
    struct stat status;
    return fstat(fd, &status) == 0 && futimens(fd, (struct timespec[]){{4321}, {1234}}) == 0 &&
           status.st_mtime != 1234;
}

static void times_of_files(void)
{
    int fd = lettered_file("timed", PAGE);
    struct stat status;
    unlink("timed");
    HOLDS(fstat(fd, &status) == 0 && labs(status.st_mtime - time(NULL)) <= 1);
    HOLDS(was_modified(fd) && byte_at(fd, 0) == 'a' && !was_modified(fd));
    HOLDS(pwrite(fd, "x", 1, 0) == 1 && was_modified(fd));
    HOLDS(ftruncate(fd, 2 * PAGE) == 0 && was_modified(fd));
    char *page = map(1, READ_WRITE, MAP_SHARED, fd, 0);
    HOLDS(fstat(fd, &status) == 0 && status.st_atime != 4321 && !was_modified(fd));
    poke(page, 1);
    HOLDS(msync(page, PAGE, MS_SYNC) == 0 && was_modified(fd) && !was_modified(fd));
    FAILS(futimens(fd, (struct timespec[]){{0, -1}, {0, 0}}), EINVAL);
}

int main(void)
{
    paths();
    removing_while_listing();
    named_memory();
    times_of_files();
    return failures;
}
