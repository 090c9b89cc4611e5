#include "kernel/files/record_lock.h"

#include "kernel/process/sleep.h"
#include "lib/linux.h"
#include "mm/support/heap.h"

struct waiter {
    struct list link;
    struct file *file;
    const struct record_lock *wanted;
};

static struct list waiters = LIST_INIT(waiters);

static bool overlap(const struct record_lock *one, const struct record_lock *other)
{
    return one->first <= other->last && other->first <= one->last;
}

const struct record_lock *record_lock_obstacle(struct file *file, const struct record_lock *wanted)
{
    list_for_each(lock, &file->record_locks, struct record_lock, link)
        if (lock->pid != wanted->pid && overlap(lock, wanted) && wanted->type != F_UNLCK &&
            (lock->type == F_WRLCK || wanted->type == F_WRLCK))
            return lock;
    return NULL;
}

/* The lock that a process is waiting for, or NULL. */
static const struct record_lock *awaited_by(int pid)
{
    list_for_each(waiter, &waiters, struct waiter, link)
        if (waiter->wanted->pid == pid)
            return record_lock_obstacle(waiter->file, waiter->wanted);
    return NULL;
}

static NOT_INLINED int wait(struct waiter *waiter)
{
    const struct record_lock *lock = record_lock_obstacle(waiter->file, waiter->wanted);
    for (unsigned steps = 0; lock && steps < process_count; steps++, lock = awaited_by(lock->pid))
        if (lock->pid == waiter->wanted->pid)
            return -EDEADLK;
    list_push_back(&waiters, &waiter->link);
    bool undisturbed = sched_wait(&waiter->file->record_locks, FOREVER);
    list_remove(&waiter->link);
    return undisturbed ? 0 : -EINTR;
}

static void destroy(struct record_lock *lock)
{
    current_process()->record_locks--;
    list_remove(&lock->link);
    heap_free(lock);
}

/* Puts a copy of `model` on the file's list, in memory that has been set aside. */
static void insert(struct file *file, struct record_lock **spare, struct record_lock model)
{
    current_process()->record_locks++;
    **spare = model;
    list_push_front(&file->record_locks, &(*spare)->link);
    *spare = NULL;
}

/* One of the process's locks merges with the new one if their types agree, or else gives way. */
static void make_way(struct file *file, struct record_lock *old, struct record_lock *wanted,
                     struct record_lock **spare)
{
    if (old->type == wanted->type && old->first - 1 <= wanted->last &&
        wanted->first - 1 <= old->last) {
        wanted->first = MIN(wanted->first, old->first);
        wanted->last = MAX(wanted->last, old->last);
    } else if (!overlap(old, wanted)) {
        return;
    }
    if (old->first < wanted->first && old->last > wanted->last)
        insert(file, spare,
               (struct record_lock){{0}, old->type, old->pid, wanted->last + 1, old->last});
    if (old->first < wanted->first)
        old->last = wanted->first - 1;
    else if (old->last > wanted->last)
        old->first = wanted->last + 1;
    else
        destroy(old);
}

int record_lock_set(struct file *file, struct record_lock wanted, bool may_wait)
{
    while (record_lock_obstacle(file, &wanted)) {
        int error = may_wait ? wait(&(struct waiter){.file = file, .wanted = &wanted}) : -EAGAIN;
        if (error)
            return error;
    }
    struct record_lock *spares[] = {heap_alloc(sizeof wanted), heap_alloc(sizeof wanted)};
    int error = spares[0] && spares[1] ? 0 : -ENOLCK;
    if (!error) {
        list_for_each_safe(old, &file->record_locks, struct record_lock, link)
            if (old->pid == wanted.pid)
                make_way(file, old, &wanted, &spares[0]);
        if (wanted.type != F_UNLCK)
            insert(file, &spares[1], wanted);
        sched_wake_all(&file->record_locks);
    }
    heap_free(spares[0]);
    heap_free(spares[1]);
    return error;
}

void record_lock_drop_all(struct file *file, int pid)
{
    list_for_each_safe(lock, &file->record_locks, struct record_lock, link) {
        if (lock->pid == pid) {
            destroy(lock);
            sched_wake_all(&file->record_locks);
        }
    }
}
