#include "mm/policy/parts/ghosts.h"

#include "lib/random.h"

#define FIRST_BUCKETS 32

static struct ghost **bucket_of(struct ghosts *ghosts, uint32_t id)
{
    return &ghosts->buckets[random_below(&id, ghosts->bucket_count)];
}

static void put_in_bucket(struct ghosts *ghosts, struct ghost *ghost)
{
    struct ghost **bucket = bucket_of(ghosts, ghost->id);
    ghost->next_in_bucket = *bucket;
    *bucket = ghost;
}

/* Without memory the table stays as it is, and its chains get longer. */
static void grow(struct ghosts *ghosts)
{
    uint32_t count = MAX(FIRST_BUCKETS, 2 * ghosts->bucket_count);
    struct ghost **buckets = policy_alloc(count * sizeof(struct ghost *));
    if (!buckets)
        return;
    if (ghosts->buckets)
        policy_free(ghosts->buckets);
    ghosts->buckets = buckets;
    ghosts->bucket_count = count;
    list_for_each(ghost, &ghosts->by_age, struct ghost, link)
        put_in_bucket(ghosts, ghost);
}

void ghosts_init(struct ghosts *ghosts)
{
    *ghosts = (struct ghosts){.by_age = LIST_INIT(ghosts->by_age)};
}

void ghosts_destroy(struct ghosts *ghosts)
{
    list_for_each_safe(ghost, &ghosts->by_age, struct ghost, link)
        policy_free(ghost);
    if (ghosts->buckets)
        policy_free(ghosts->buckets);
}

void ghosts_add(struct ghosts *ghosts, uint32_t id, const uint32_t *notes, uint32_t note_count)
{
    if (ghosts->count >= ghosts->bucket_count)
        grow(ghosts);
    if (!ghosts->buckets)
        return;
    struct ghost *ghost = policy_alloc(sizeof *ghost + note_count * sizeof *notes);
    if (!ghost)
        return;
    ghost->id = id;
    for (uint32_t i = 0; i < note_count; i++)
        ghost->notes[i] = notes[i];
    put_in_bucket(ghosts, ghost);
    list_push_back(&ghosts->by_age, &ghost->link);
    ghosts->count++;
}

void ghosts_forget(struct ghosts *ghosts, struct ghost *ghost)
{
    struct ghost **pointer = bucket_of(ghosts, ghost->id);
    while (*pointer != ghost)
        pointer = &(*pointer)->next_in_bucket;
    *pointer = ghost->next_in_bucket;
    list_remove(&ghost->link);
    ghosts->count--;
    policy_free(ghost);
}

struct ghost *ghosts_find(struct ghosts *ghosts, uint32_t id)
{
    struct ghost *ghost = ghosts->count ? *bucket_of(ghosts, id) : NULL;
    while (ghost && ghost->id != id)
        ghost = ghost->next_in_bucket;
    return ghost;
}

struct ghost *ghosts_oldest(struct ghosts *ghosts)
{
    return list_member(ghosts->by_age.next, &ghosts->by_age, struct ghost, link);
}
