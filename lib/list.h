/*
 * Circular, doubly linked, intrusive lists. A `struct list` is both the head of a list and the
 * link that a member embeds, so adding and removing never allocate and never fail.
 */
#pragma once

#include "lib/base.h"

struct list {
    struct list *next, *prev;
};

#define LIST_INIT(head)  \
    {                    \
        &(head), &(head) \
    }

/* The first and last members of a list that is not empty. */
#define list_first(head, type, member) CONTAINER_OF((head)->next, type, member)
#define list_last(head, type, member)  CONTAINER_OF((head)->prev, type, member)

/* The member that holds `link`, or NULL if `link` is the head. */
#define list_member(link, head, type, member) \
    ((link) == (head) ? NULL : CONTAINER_OF(link, type, member))

/* Declares `item` and runs it over the members, first to last. */
#define list_for_each(item, head, type, member)                            \
    for (type *item = list_member((head)->next, head, type, member); item; \
         item = list_member(item->member.next, head, type, member))

/* The same, for a body that may remove `item`. */
#define list_for_each_safe(item, head, type, member)                                    \
    for (type *item = list_member((head)->next, head, type, member), *item##_next;      \
         item && (item##_next = list_member(item->member.next, head, type, member), 1); \
         item = item##_next)

static inline void list_init(struct list *head)
{
    head->next = head->prev = head;
}

static inline bool list_empty(const struct list *head)
{
    return head->next == head;
}

static inline void list_insert_before(struct list *position, struct list *link)
{
    link->next = position;
    link->prev = position->prev;
    position->prev->next = link;
    position->prev = link;
}

static inline void list_push_front(struct list *head, struct list *link)
{
    list_insert_before(head->next, link);
}

static inline void list_push_back(struct list *head, struct list *link)
{
    list_insert_before(head, link);
}

/* Leaves `link` as an empty list, so list_empty(link) tells whether it is on one. */
static inline void list_remove(struct list *link)
{
    link->prev->next = link->next;
    link->next->prev = link->prev;
    list_init(link);
}

static inline uint32_t list_length(const struct list *list)
{
    uint32_t length = 0;
    for (const struct list *link = list->next; link != list; link = link->next)
        length++;
    return length;
}
