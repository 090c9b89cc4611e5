/*
 * Random strings are drawn and replayed until one of them is both telling and fair.
 *
 * Telling: each policy of the question has another number of faults than every other policy of
 * --policy and --unlike. A student who follows the wrong rule cannot come to the right total.
 *
 * Fair: each policy has as many faults as on the model string, or one fewer. The model is the one
 * with the median faults among the first few telling strings of a fixed seed. So it is the same
 * for every student, and strings like it are common.
 */
#include "replay/exam.h"

#include "lib/random.h"
#include "lib/string.h"
#include "replay/output.h"

#define MOST_REFERENCES 100
#define MODEL_SEED      0
#define MODEL_STRINGS   5
#define MODEL_DRAWS     50000   /* if they are not enough, telling strings are too rare */
#define MOST_DRAWS      2000000 /* for one student */

struct search {
    struct command command;        /* whose string_seed gives the string that was drawn last */
    struct run runs[2 * MAX_RUNS]; /* the policies that are asked about, then the others */
    uint32_t asked, count;
};

struct faults {
    uint32_t of[MAX_RUNS], total;
};

/* Whether the nth policy has been told from those before it that the question asks about. */
static bool stands_apart(const struct search *search, uint32_t n, const struct faults *faults,
                         uint32_t its_faults)
{
    for (uint32_t i = 0; i < MIN(n, search->asked); i++)
        if (faults->of[i] == its_faults && strcmp(search->runs[i].spec, search->runs[n].spec) != 0)
            return false;
    return true;
}

/* Draws a seed's next string. Says whether it is telling, and fair if there is a model. */
static bool draw(struct search *search, uint32_t seed, uint32_t *random, const struct faults *model,
                 struct faults *faults)
{
    /* With the seed mixed in again, two students' draws never run into one another. */
    search->command.string_seed = random_next(random) ^ seed;
    struct trace trace = {.limits = &host_limits};
    command_read_references(&search->command, &trace);
    bool good = true;
    *faults = (struct faults){0};
    for (uint32_t n = 0; good && n < search->count; n++) {
        struct run run = search->runs[n];
        run.command = &search->command;
        run_trace(&run, &trace, NULL);
        good = stands_apart(search, n, faults, run.faults);
        if (n < search->asked) {
            faults->of[n] = run.faults;
            faults->total += run.faults;
            good &= !model || run.faults == model->of[n] || run.faults + 1 == model->of[n];
        }
    }
    trace_free(&trace);
    return good;
}

static _Noreturn void refuse_as_rare(const struct command *command)
{
    refuse("hardly any string of %u references tells %s from %s; try more references, other "
           "--frames or --pages, or a window or tick that suits so short a string",
           command->random_length, command->policy, command->unlike);
}

static struct faults find_model(struct search *search)
{
    struct faults sorted[MODEL_STRINGS], faults;
    uint32_t random = MODEL_SEED;
    for (uint32_t found = 0, draws = 0; found < MODEL_STRINGS; draws++) {
        if (draws == MODEL_DRAWS)
            refuse_as_rare(&search->command);
        if (!draw(search, MODEL_SEED, &random, NULL, &faults))
            continue;
        uint32_t place = found++;
        for (; place > 0 && sorted[place - 1].total > faults.total; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = faults;
    }
    return sorted[MODEL_STRINGS / 2];
}

void exam_choose_string(struct command *command, const struct run *runs, uint32_t count)
{
    if (command->random_length > MOST_REFERENCES)
        refuse("an exam's string is worked by hand, so it has at most %u references, not %u",
               MOST_REFERENCES, command->random_length);
    static struct search search;
    search.command = *command;
    memcpy(search.runs, runs, count * sizeof *runs);
    search.asked = count;
    search.count = count + run_list(search.runs + count, command, command->unlike);

    struct faults model = find_model(&search), faults;
    uint32_t random = command->seed;
    for (uint32_t draws = 0; !draw(&search, command->seed, &random, &model, &faults); draws++)
        if (draws == MOST_DRAWS)
            refuse_as_rare(command);
    command->string_seed = search.command.string_seed;
}
