/* What the keys do: change the kernel's options, and the load. */
#include "user/lib/terminal.h"
#include "user/vmtop/vmtop.h"

#define THRASHING_LOAD 4 /* processes */
#define MAX_POLICIES   64

/* Turns an option off, or back to the value that it had before, which `before` remembers. */
static void toggle(const char *name, struct option_info *before, char notice[MESSAGE_SIZE])
{
    struct option_info option;
    if (!find_option(name, &option))
        return;
    bool is_off = strcmp(option.value, "off") == 0;
    if (!is_off)
        *before = option;
    set_option(name, is_off ? before->value : "off", notice);
}

/*
 * The kernel refuses an unknown policy with "...; the choices are aging, car, ...". Taking the
 * names from there makes a student's new policy appear here too. They point into `text`.
 */
static int list_policies(char text[MESSAGE_SIZE], const char *names[MAX_POLICIES])
{
    int count = 0;
    bool listing = false;
    set_option("policy", "?", text);
    for (char *word = text, *end; *word && count < MAX_POLICIES; word = end) {
        for (end = word; *end && !strchr(", ", *end);)
            end++;
        while (*end && strchr(", ", *end))
            *end++ = '\0';
        if (listing)
            names[count++] = word;
        listing |= strcmp(word, "are") == 0;
    }
    return count;
}

/* Steps through the list, past the policies that cannot run a whole system. */
static void switch_policy(int step, char notice[MESSAGE_SIZE])
{
    char text[MESSAGE_SIZE];
    const char *names[MAX_POLICIES];
    struct option_info current;
    int count = list_policies(text, names), at = 0;
    find_option("policy", &current);
    char *parameters = strchr(current.value, ':');
    if (parameters)
        *parameters = '\0';
    while (at < count && strcmp(names[at], current.value) != 0)
        at++;
    for (int tries = 0; tries < count; tries++) {
        at = (at + step + count) % count;
        notice[0] = '\0';
        if (set_option("policy", names[at], notice))
            return;
    }
}

void control(int key, char notice[MESSAGE_SIZE])
{
    static struct option_info controller = {.value = "on"}, daemon = {.value = "on"};
    notice[0] = '\0';
    if (key == 't' && load_size() > 0)
        load_stop();
    else if (key == 't')
        for (int i = 0; i < THRASHING_LOAD; i++)
            load_add(notice);
    else if (key == '+' || key == '=')
        load_add(notice);
    else if (key == '-' && load_size() > 0)
        load_remove();
    else if (key == 'l')
        toggle("load-control", &controller, notice);
    else if (key == 'd')
        toggle("daemon", &daemon, notice);
    else if (key == 'p' || key == 'P')
        switch_policy(key == 'p' ? 1 : -1, notice);
    else if (key == CONTROL('L'))
        screen_clear();
}
