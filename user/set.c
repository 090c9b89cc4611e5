#include "user/lib/inspect.h"

static void list_options(bool live, const char *heading)
{
    printf("%s\n", heading);
    struct option_info option;
    for (uint32_t index = 0; read_option(index, &option); index++) {
        if (!option.live == live)
            continue;
        char setting[sizeof option.name + sizeof option.value];
        format(setting, sizeof setting, "%s=%s", option.name, option.value);
        printf("  %-21s %s\n", setting, option.meaning);
    }
}

static void show(const char *name)
{
    struct option_info option;
    if (!find_option(name, &option))
        fail("there is no option '%s'; 'set' lists them", name);
    printf("%s=%s\n", option.name, option.value);
}

static void change(const char *name, const char *value)
{
    char why[MESSAGE_SIZE];
    if (!set_option(name, value, why))
        fail("%s", why);
}

int main(int argc, char **argv)
{
    offer_help(argv, "set [NAME | NAME VALUE | NAME=VALUE...]\n"
                     "Lists the kernel's options, shows one, or changes them while it runs.");
    if (argc == 1) {
        list_options(false, "Fixed at boot:");
        list_options(true, "Changed with 'set NAME=VALUE':");
    } else if (argc == 3 && !strchr(argv[1], '=')) {
        change(argv[1], argv[2]);
    } else {
        for (int i = 1; i < argc; i++) {
            char *equals = strchr(argv[i], '=');
            if (equals) {
                *equals = '\0';
                change(argv[i], equals + 1);
            } else {
                show(argv[i]);
            }
        }
    }
    for (char note[MESSAGE_SIZE]; read_option_note(note);)
        warn("%s", note);
    return 0;
}
