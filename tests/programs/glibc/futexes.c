/* futex, by itself and under the C library's semaphores. */
#include "tests/programs/glibc/check.h"

#include <linux/futex.h>
#include <pthread.h>
#include <semaphore.h>

#define ROUNDS 5

static int runs;

static void run_once(void)
{
    runs++;
}

static long futex(void *word, int operation, int value, const struct timespec *limit)
{
    return syscall(SYS_futex, word, operation, value, limit, NULL, 0);
}

static void alone(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, run_once);
    pthread_once(&once, run_once);
    EQUAL(runs, 1);

    int word = 3;
    EQUAL(futex(&word, FUTEX_WAKE_PRIVATE, 1, NULL), 0);
    FAILS(futex(&word, FUTEX_WAIT, 4, NULL), EAGAIN);
    FAILS(futex(&word, FUTEX_WAIT, 3, &(struct timespec){0, 1000000}), ETIMEDOUT);
    FAILS(futex(&word, FUTEX_WAIT, 3, &(struct timespec){0, -1}), EINVAL);
    FAILS(futex((char *)&word + 1, FUTEX_WAIT, 3, NULL), EINVAL);
    FAILS(futex(NULL, FUTEX_WAIT, 0, NULL), EFAULT);
}

/* The two processes have the word at different addresses, and its page is out at the wake. */
static void through_a_file(void)
{
    int fd = lettered_file("word", 2 * PAGE);
    unlink("word");
    int *word = (int *)(map(2, READ_WRITE, MAP_SHARED, fd, 0) + PAGE);
    pid_t child = start_child();
    if (child == 0)
        _exit((int)futex(map(1, READ_WRITE, MAP_SHARED, fd, 1), FUTEX_WAIT, *word, NULL));
    usleep(100000);
    push_out();
    EQUAL(futex(word + 1, FUTEX_WAKE, 1, NULL) + futex(word, FUTEX_WAKE_PRIVATE, 1, NULL), 0);
    while (futex(word, FUTEX_WAKE, 1, NULL) == 0)
        usleep(1000);
    EQUAL(ending_of(child), 0);
}

static void semaphores(void)
{
    struct {
        sem_t ping, pong;
        int count;
    } *shared = (void *)map(1, READ_WRITE, SHARED, -1, 0);
    sem_init(&shared->ping, 1, 0);
    sem_init(&shared->pong, 1, 0);
    pid_t child = start_child();
    for (int i = 0; child == 0 && i < ROUNDS; i++) {
        sem_wait(&shared->ping);
        shared->count++;
        sem_post(&shared->pong);
    }
    if (child == 0)
        _exit(0);
    for (int i = 1; i <= ROUNDS; i++) {
        push_out();
        sem_post(&shared->ping);
        sem_wait(&shared->pong);
        EQUAL(shared->count, i);
    }
    EQUAL(ending_of(child), 0);
    FAILS(sem_timedwait(&shared->ping, &(struct timespec){0, 1}), ETIMEDOUT);
}

int main(void)
{
    alone();
    through_a_file();
    semaphores();
    return failures;
}
