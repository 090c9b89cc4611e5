/* What load control knows about each process, and about the running ones together. */
#pragma once

#include "lib/list.h"
#include "mm/load_control/appetite.h"

enum standing {
    RUNNING,
    RESTING,
    SUSPENDED
};

/* A space's part in load control. */
struct load {
    struct space *space;
    enum standing standing;
    struct list link; /* among the running, or in the queue */
    uint64_t since;   /* when it started, or was last suspended or resumed */
    struct appetite appetite;
    uint64_t cpu_in_appetite; /* how much of its CPU time has been added to that */

    bool has_turn;
    uint64_t turn_began;

    bool loaded;            /* has_loaded, as of its latest paging */
    bool ever_loaded;       /* so it has had a chance to show its appetite */
    uint64_t cpu_at_paging; /* its CPU time when it last waited for a page or a frame */
    bool just_paged;        /* it has done so since it was last in user mode */
    bool held_back;         /* it waits for another to load */

    bool asleep;          /* by its own wish, not for a page */
    bool waits_for_other; /* and not until a set time */
    bool cooperates;      /* it has done so lately, and may stop if another process is suspended */
    uint64_t fell_asleep, rests_at, cooperated_at;

    uint32_t need;     /* SUSPENDED: what it would add to the demand */
    uint64_t deadline; /* SUSPENDED: when it is resumed at the latest */
    uint32_t suspensions;
};

#define for_each_load(item, list) list_for_each_safe(item, list, struct load, link)

/* The frames that working sets may fill. */
uint32_t capacity(void);
/* To write that many pages out, and read them in again. */
uint64_t time_to_swap(uint32_t pages);

/* The pages in its working set. */
uint32_t size_of(const struct load *load);
/* A giant's working set would not fit even if all but the small processes were suspended. */
bool is_giant(const struct load *load);
/* Adds its latest computing, and this much sleep, to its appetite. */
void note_time(struct load *load, uint64_t slept_ns);
/* A giant's appetite is nothing: it cannot use the processor, however much it would like to. */
uint32_t appetite_of(struct load *load);
/* What can be counted on: little if it has hardly run, and nothing if it cooperates. */
uint32_t sure_appetite_of(struct load *load);

/*
 * A process that starts or is resumed must gather its pages. It has loaded once it has run for a
 * while without paging, or has had the time to fill all of memory.
 */
bool has_loaded(const struct load *load);
/* It has not, and needs enough pages for that to matter to others. */
bool is_loading(const struct load *load);

/* Memory has room for capacity() pages, and beside them for one giant. */
struct room {
    uint32_t pages, giants;
};

/* The running processes, summed up. */
struct census {
    struct room taken;
    uint32_t appetite, sure_appetite;
    uint32_t small_size; /* those of up to this size have an eighth of memory between them */
    uint32_t largest;    /* the size of the largest that is no giant */
    struct load *last;   /* the last in the list that is not small: it is never the one to go */
    bool someone_loads;
    bool all_wait;             /* for other processes, which may be the suspended ones */
    uint32_t waiting_appetite; /* of as many from the queue as would fit in memory */
};

/* Also brings up to date what is known about each. */
struct census census_take(struct list *running, struct list *queue);
