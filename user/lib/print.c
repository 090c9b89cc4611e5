#include "user/lib/user.h"

struct stream {
    int fd;
    bool has_line;
    size_t length;
    char bytes[512];
};

static struct stream output;

/* A program whose results are being lost should stop and say so. Other streams are best effort. */
static void drain(struct stream *stream)
{
    int error = write_all(stream->fd, stream->bytes, stream->length);
    stream->length = 0;
    stream->has_line = false;
    if (error && stream == &output) {
        char line[100];
        write(STDERR, line,
              format(line, sizeof line, "%s: cannot write the output (error %d)\n", program_name,
                     -error));
        syscall(SYS_EXIT_GROUP, 1);
    }
}

static void put(char c, void *context)
{
    struct stream *stream = context;
    if (stream->length == sizeof stream->bytes)
        drain(stream);
    stream->bytes[stream->length++] = c;
    stream->has_line |= c == '\n';
}

void flush(void)
{
    drain(&output);
}

void printf(const char *text, ...)
{
    va_list args;
    va_start(args, text);
    output.fd = STDOUT; /* set here, so that the buffer takes no room in the program's file */
    format_to(put, &output, text, args);
    va_end(args);
    if (output.has_line)
        flush();
}

void dprintf(int fd, const char *text, ...)
{
    struct stream stream = {.fd = fd};
    va_list args;
    va_start(args, text);
    format_to(put, &stream, text, args);
    va_end(args);
    flush();
    drain(&stream);
}

static void complain(const char *text, va_list args)
{
    char message[2 * MESSAGE_SIZE];
    vformat(message, sizeof message, text, args);
    dprintf(STDERR, "%s: %s\n", program_name, message);
}

void warn(const char *text, ...)
{
    va_list args;
    va_start(args, text);
    complain(text, args);
    va_end(args);
}

void fail(const char *text, ...)
{
    va_list args;
    va_start(args, text);
    complain(text, args);
    va_end(args);
    exit(1);
}

void panic(const char *text, ...)
{
    va_list args;
    va_start(args, text);
    complain(text, args);
    va_end(args);
    kill(getpid(), SIGABRT);
    exit(128 + SIGABRT);
}
