/*
 * The host engine's commands, which the launcher calls (tools/pagelab/engines.py):
 *
 *     engine replay ARG...                    what /bin/replay does in the guest
 *     engine read ARG...                      writes the references, packed, for a later command
 *     engine pack ARG...                      the same within the kernel's limits, for /bin/replay
 *     engine sweep SPEC[@FRAMES]... / ARG...  a line of JSON for each run
 *     engine stack SPEC@FRAMES... / ARG...    the same for either lru or opt, from one pass
 *     engine distances ARG...                 their stack distances up to --frames, as JSON
 *     engine policies [SPEC]...               a line of JSON for each of these, or for every policy
 */
#include <string.h>

#include "mm/support/pool.h"
#include "replay/engine.h"
#include "replay/output.h"
#include "replay/show.h"
#include "replay/spec.h"
#include "tools/engine/sweep.h"

static struct command command;
static struct trace trace;
static struct run runs[MAX_RUNS];

static void pack(char **arguments)
{
    command_parse(&command, arguments);
    trace.limits = &kernel_limits;
    replay_prepare(runs, &command, &trace);
    trace_write_packed(&trace);
}

static void print_field(const char *before, const char *name, const char *text)
{
    print("%s\"%s\": ", before, name);
    json_print_string(text ? text : "");
}

static void print_parameters(const struct policy *policy)
{
    for (uint32_t i = 0; i < policy_param_count(policy); i++) {
        const struct policy_param *param = &policy->params[i];
        print_field(i ? ", {" : "{", "name", param->name);
        print_field(", ", "meaning", param->meaning);
        print_field(", ", "other_name", param->other_name);
        print(", \"other_excess\": %u, \"default\": %u, \"least\": %u, \"most\": %u}",
              param->other_excess, param->initial, param->least, param->most);
    }
}

static void print_policy(const struct policy *policy, const char *spec)
{
    const char *aliases = policy->alias ? policy->alias : "";
    char first_alias[64];
    format(first_alias, sizeof first_alias, "%.*s", (int)strcspn(aliases, " "), aliases);
    print_field("{", "name", policy->name);
    print_field(", ", "spec", spec);
    print_field(", ", "alias", first_alias);
    print_field(", ", "aliases", aliases);
    print_field(", ", "summary", policy->summary);
    print(", \"one_pass\": %s", sweep_has_stack(spec) ? "true" : "false");
    print(", \"variable\": %s, \"needs_future\": %s, \"parameters\": [",
          policy->surplus ? "true" : "false", policy->needs_future ? "true" : "false");
    print_parameters(policy_variant(policy) ? policy_variant(policy) : policy);
    print("]}\n");
}

static void describe(const char *text)
{
    struct policy_spec spec;
    char line[2 * MESSAGE_SIZE];
    if (!policy_spec_parse(spec_for_engine(word_of(text)), &spec, line, sizeof line))
        refuse("%s", line);
    policy_spec_format(&spec, line, sizeof line);
    print_policy(spec.policy, spec_for_people(line));
}

static void policies(char **specs)
{
    if (!*specs)
        for (const struct policy *each = policy_next(NULL); each; each = policy_next(each))
            describe(each->name);
    for (; *specs; specs++) {
        describe(*specs);
        convention_note_names(*specs);
    }
}

int main(int argc, char **argv)
{
    const char *verb = argc > 1 ? argv[1] : "";
    if (strcmp(verb, "replay") == 0)
        replay_main(argv + 2, &host_limits);
    else if (strcmp(verb, "pack") == 0)
        pack(argv + 2);
    else if (strcmp(verb, "read") == 0)
        sweep_read(argv + 2);
    else if (strcmp(verb, "sweep") == 0)
        sweep_by_runs(argv + 2);
    else if (strcmp(verb, "stack") == 0)
        sweep_by_stack(argv + 2);
    else if (strcmp(verb, "distances") == 0)
        sweep_distances(argv + 2);
    else if (strcmp(verb, "policies") == 0)
        policies(argv + 2);
    else
        refuse("this program is run by `pagelab replay`, `sweep` and `policies`");
    print_flush();
    return 0;
}
