/* What a first-year C program asks of its library: streams, formats, sorting, clocks and exit. */
#include "tests/programs/glibc/check.h"

#include <locale.h>
#include <setjmp.h>
#include <sys/auxv.h>
#include <sys/time.h>
#include <time.h>

static __thread int thread_local_value = 41;

static void formats(void)
{
    int number;
    double real;
    char word[16];
    printf("%5d|%-5s|%08.3f|%e|%llx|%Lg\n", -42, "ab", 3.14159, 1e-300, 1ull << 40, 1.0L / 3);
    EQUAL(sscanf("17 2.5 pages", "%d %lf %15s", &number, &real, word), 3);
    HOLDS(number == 17 && real == 2.5 && strcmp(word, "pages") == 0);
    HOLDS(setlocale(LC_ALL, "C") != NULL);
    fprintf(stderr, "this goes to standard error\n");
    for (int byte = 0; byte < 256; byte++)
        putchar(byte);
    putchar('\n');
}

static void standard_input(void)
{
    long sum = 0, number;
    while (scanf("%ld", &number) == 1)
        sum += number;
    printf("standard input adds up to %ld\n", sum);
    HOLDS(feof(stdin));
}

static void streams(void)
{
    FILE *file = fopen("lines", "w");
    for (int i = 0; i < 500; i++)
        fprintf(file, "line %04d\n", i);
    EQUAL(fclose(file), 0);

    char line[16];
    file = fopen("lines", "a+");
    fputs("the end\n", file);
    EQUAL(ftell(file), 5008);
    WORKS(fseek(file, 4320, SEEK_SET));
    HOLDS(fgets(line, sizeof line, file) && strcmp(line, "line 0432\n") == 0);
    WORKS(fseek(file, -8, SEEK_END));
    HOLDS(fgets(line, sizeof line, file) && strcmp(line, "the end\n") == 0);
    EQUAL(fgetc(file), EOF);
    EQUAL(fclose(file), 0);

    SURVIVES(HOLDS(freopen("lines", "r", stdin)); EQUAL(getchar(), 'l'));
    WORKS(remove("lines"));
    FAILS(remove("lines"), ENOENT);
    HOLDS(fopen("lines", "r") == NULL && errno == ENOENT);
    perror("lines");
}

static void temporary_files(void)
{
    FILE *file = tmpfile();
    HOLDS(file != NULL);
    fputs("kept", file);
    rewind(file);
    EQUAL(fgetc(file), 'k');
    fclose(file);

    char first[] = "/tmp/pagelab-XXXXXX", second[] = "/tmp/pagelab-XXXXXX";
    WORKS(mkstemp(first));
    WORKS(mkstemp(second));
    HOLDS(strcmp(first, second) != 0);
    WORKS(unlink(first));
    WORKS(unlink(second));
}

static int ascending(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

static void sorting(void)
{
    enum {
        COUNT = 1009
    };
    static int numbers[COUNT];
    for (int i = 0; i < COUNT; i++)
        numbers[i] = i * 7919 % COUNT;
    qsort(numbers, COUNT, sizeof(int), ascending);
    int in_place = 0;
    for (int i = 0; i < COUNT; i++)
        in_place += numbers[i] == i;
    EQUAL(in_place, COUNT);
}

static long long nanoseconds(clockid_t clock)
{
    struct timespec now;
    if (clock_gettime(clock, &now) != 0)
        abort();
    return now.tv_sec * 1000000000ll + now.tv_nsec;
}

static void clocks(void)
{
    long long start = nanoseconds(CLOCK_MONOTONIC), used = nanoseconds(CLOCK_PROCESS_CPUTIME_ID);
    WORKS(usleep(20000));
    HOLDS(nanoseconds(CLOCK_MONOTONIC) - start >= 20000000);
    HOLDS(nanoseconds(CLOCK_PROCESS_CPUTIME_ID) > used);
    WORKS(clock());

    struct timeval now;
    WORKS(gettimeofday(&now, NULL));
    HOLDS(labs(time(NULL) - now.tv_sec) <= 1);
    FAILS(nanosleep(&(struct timespec){.tv_nsec = 1000000000}, NULL), EINVAL);
    FAILS(nanosleep(&(struct timespec){.tv_sec = -1}, NULL), EINVAL);

    struct timespec until;
    WORKS(clock_gettime(CLOCK_REALTIME, &until));
    EQUAL(clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &until, NULL), 0);
    FAILS(clock_gettime(1234, &until), EINVAL);
}

static void start_up(void)
{
    EQUAL(getauxval(AT_PAGESZ), PAGE);
    HOLDS(getauxval(AT_RANDOM) != 0);
    EQUAL(sysconf(_SC_PAGESIZE), PAGE);
    EQUAL(++thread_local_value, 42);
    FAILS(syscall(999), ENOSYS);

    static jmp_buf back;
    int jumped = setjmp(back);
    if (!jumped)
        longjmp(back, 5);
    EQUAL(jumped, 5);
}

static void farewell(void)
{
    printf("exit runs its handlers and flushes a last line that has no end");
}

int main(void)
{
    atexit(farewell);
    formats();
    standard_input();
    streams();
    temporary_files();
    sorting();
    clocks();
    start_up();
    return failures;
}
