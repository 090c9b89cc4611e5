#include "user/lib/user.h"

#define CHOICES_SIZE 100

void usage_error(const char *text, ...)
{
    char message[MESSAGE_SIZE];
    va_list args;
    va_start(args, text);
    vformat(message, sizeof message, text, args);
    va_end(args);
    warn("%s (try '%s --help')", message, program_name);
    exit(EXIT_USAGE);
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Reads digits and returns what follows them. It stops early once the number outgrows 32 bits. */
static const char *scan_digits(const char *text, uint64_t *value)
{
    for (*value = 0; is_digit(*text) && *value <= UINT32_MAX; text++)
        *value = *value * 10 + (uint64_t)(*text - '0');
    return text;
}

bool parse_number(const char *text, uint32_t *value)
{
    uint64_t number;
    if (!is_digit(*text) || *scan_digits(text, &number) || number > UINT32_MAX)
        return false;
    *value = (uint32_t)number;
    return true;
}

uint32_t number_argument(const char *name, const char *text, uint32_t least, uint32_t most)
{
    uint32_t value;
    if (!parse_number(text, &value) || value < least || value > most)
        usage_error("%s must be a whole number from %u to %u, not '%s'", name, least, most, text);
    return value;
}

uint64_t seconds_argument(const char *name, const char *text)
{
    uint64_t seconds, fraction = 0;
    const char *rest = scan_digits(text, &seconds);
    bool has_digits = rest != text;
    if (*rest == '.') {
        has_digits |= is_digit(*++rest);
        for (uint32_t unit = NS_PER_S / 10; is_digit(*rest); rest++, unit /= 10)
            fraction += (uint64_t)(*rest - '0') * unit;
    }
    if (!has_digits || *rest || seconds > INT32_MAX)
        usage_error("%s must be a number of seconds, such as 2 or 0.5, not '%s'", name, text);
    return seconds * NS_PER_S + fraction;
}

static bool wants_help(char **argv)
{
    while (*++argv)
        if (strcmp(*argv, "-h") == 0 || strcmp(*argv, "--help") == 0)
            return true;
    return false;
}

void offer_help(char **argv, const char *usage)
{
    if (wants_help(argv)) {
        printf("usage: %s\n", usage);
        exit(0);
    }
}

static void list_choices(char text[CHOICES_SIZE], const char *const *choices)
{
    text[0] = '\0';
    for (int i = 0; choices[i]; i++)
        format_append(text, CHOICES_SIZE, "%s%s", i ? "|" : "", choices[i]);
}

static void print_help(const char *purpose, const struct parameter *parameters)
{
    printf("usage: %s [NAME=VALUE]...\n%s\n\n", program_name, purpose);
    printf("The defaults follow. Values without a name are taken in this order.\n");
    for (const struct parameter *p = parameters; p->name; p++) {
        char setting[40], choices[CHOICES_SIZE] = "";
        if (p->choices) {
            format(setting, sizeof setting, "%s=%s", p->name, p->choices[*p->value]);
            list_choices(choices, p->choices);
        } else {
            format(setting, sizeof setting, "%s=%u", p->name, *p->value);
        }
        printf("  %-16s %s%s%s\n", setting, p->meaning, p->choices ? ": " : "", choices);
    }
}

static uint32_t read_value(const struct parameter *p, const char *text)
{
    if (!p->choices)
        return number_argument(p->name, text, p->least, p->most);
    for (uint32_t i = 0; p->choices[i]; i++)
        if (strcmp(text, p->choices[i]) == 0)
            return i;
    char choices[CHOICES_SIZE];
    list_choices(choices, p->choices);
    usage_error("%s must be one of %s, not '%s'", p->name, choices, text);
}

static const struct parameter *find(const struct parameter *p, const char *name, size_t length)
{
    for (; p->name; p++)
        if (strncmp(p->name, name, length) == 0 && !p->name[length])
            return p;
    usage_error("there is no setting '%.*s'", (int)length, name);
}

void parse_arguments(char **argv, const char *purpose, const struct parameter *parameters)
{
    if (wants_help(argv)) {
        print_help(purpose, parameters);
        exit(0);
    }
    const struct parameter *unnamed = parameters;
    while (*++argv) {
        const char *equals = strchr(*argv, '=');
        if (!equals && !unnamed->name)
            usage_error("'%s' is one argument too many", *argv);
        const struct parameter *p =
            equals ? find(parameters, *argv, (size_t)(equals - *argv)) : unnamed++;
        *p->value = read_value(p, equals ? equals + 1 : *argv);
    }
}
