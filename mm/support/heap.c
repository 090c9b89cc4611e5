/*
 * Small objects are cut from slabs: pages that each hold objects of one size behind a header.
 * Large ones come from area.h.
 */
#include "mm/support/heap.h"

#include "arch/x86/cpu.h"
#include "arch/x86/physical.h"
#include "lib/list.h"
#include "mm/support/area.h"
#include "mm/support/settings.h"

#define JUNK 0xdbdbdbdb

struct free_object {
    struct free_object *next;
};

struct size_class {
    size_t size;
    struct list slabs; /* those with room */
};

struct slab {
    struct list link;
    struct size_class *sizes;
    struct free_object *freed;
    uint32_t in_use;
};

#define SIZE_CLASS(index, size) [index] = {size, LIST_INIT(classes[index].slabs)}

/* A mapping or a virtual page fits the first size. The larger ones divide a slab evenly. */
static struct size_class classes[] = {
    SIZE_CLASS(0, 24),  SIZE_CLASS(1, 48),   SIZE_CLASS(2, 96),   SIZE_CLASS(3, 248),
    SIZE_CLASS(4, 576), SIZE_CLASS(5, 1352), SIZE_CLASS(6, 2032),
};

uint32_t heap_objects;

static NOT_INLINED bool add_slab(struct size_class *sizes)
{
    struct slab *slab = kernel_page_alloc();
    if (!slab)
        return false;
    struct free_object *freed = NULL;
    size_t size = sizes->size;
    for (char *at = (char *)slab + PAGE_SIZE - size; at >= (char *)(slab + 1); at -= size) {
        struct free_object *object = (void *)at;
        object->next = freed;
        freed = object;
    }
    *slab = (struct slab){.sizes = sizes, .freed = freed};
    list_push_front(&sizes->slabs, &slab->link);
    return true;
}

static void *slab_alloc(struct size_class *sizes)
{
    if (list_empty(&sizes->slabs) && !add_slab(sizes))
        return NULL;
    struct slab *slab = list_first(&sizes->slabs, struct slab, link);
    struct free_object *object = slab->freed;
    slab->freed = object->next;
    if (!slab->freed)
        list_remove(&slab->link);
    slab->in_use++;
    heap_objects++;
    return object;
}

static void slab_free(struct free_object *object)
{
    struct slab *slab = (struct slab *)ROUND_DOWN((vaddr_t)object, PAGE_SIZE);
    if (!slab->freed)
        list_push_front(&slab->sizes->slabs, &slab->link);
    object->next = slab->freed;
    slab->freed = object;
    if (--slab->in_use == 0) {
        list_remove(&slab->link);
        kernel_page_free(slab);
    } else if (vm_settings.check) {
        cpu_fill_words(object + 1, JUNK, (slab->sizes->size - sizeof *object) / sizeof(uint32_t));
    }
}

inline void *heap_alloc(size_t size)
{
    if (count_down_to_failure())
        return NULL;
    for (size_t i = 0; i < COUNT_OF(classes); i++)
        if (size <= classes[i].size)
            return slab_alloc(&classes[i]);
    void *memory = area_alloc((size - 1) / PAGE_SIZE + 1);
    heap_objects += memory != NULL;
    return memory;
}

size_t heap_bytes_for(size_t size)
{
    for (size_t i = 0; i < COUNT_OF(classes); i++)
        if (size <= classes[i].size)
            return classes[i].size;
    return ROUND_UP(size, PAGE_SIZE);
}

void *heap_alloc_zeroed(size_t size)
{
    void *memory = heap_alloc(size);
    if (memory) /* every size that is given out is a whole number of words */
        cpu_fill_words(memory, 0, DIV_ROUND_UP(size, sizeof(uint32_t)));
    return memory;
}

void heap_free(void *memory)
{
    if (!memory)
        return;
    heap_objects--;
    if ((vaddr_t)memory >= KERNEL_AREA)
        area_free((vaddr_t)memory);
    else
        slab_free(memory);
}

void *policy_alloc(size_t size)
{
    return heap_alloc_zeroed(size);
}

void policy_free(void *memory)
{
    heap_free(memory);
}
