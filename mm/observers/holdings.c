/* What each space holds of something that has run out. What is shared is split in equal parts. */
#include "mm/observers/inspect.h"
#include "mm/structures/mapping.h"
#include "mm/structures/object.h"
#include "mm/support/heap.h"

/* A file's page can go back to its file, so it takes no room unless it is pinned. */
static uint32_t bytes_of(const struct vpage *vpage, enum shortage shortage)
{
    if (shortage == SHORT_OF_KERNEL_MEMORY)
        return heap_bytes_for(vpage->in_file ? sizeof(struct file_page) : sizeof *vpage);
    bool takes_room =
        vpage->in_file ? frame_is_pinned(vpage->frame) : vpage->frame || vpage->stored;
    return takes_room ? PAGE_SIZE : 0;
}

static void weigh_object(struct object *object, enum shortage shortage)
{
    uint32_t own_bytes = heap_bytes_for(sizeof *object) + sparse_bytes(&object->pages);
    object->holdings = shortage == SHORT_OF_KERNEL_MEMORY ? own_bytes : 0;
    sparse_for_each(vpage, struct vpage, &object->pages, 0, SPARSE_LIMIT)
        object->holdings += bytes_of(vpage, shortage);
}

static void charge_sharers(struct vpage *vpage, enum shortage shortage)
{
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a mapping led to the page */
    uint32_t share = bytes_of(vpage, shortage) / list_length(&vpage->mappings);
    vpage_for_each_mapping(mapping, vpage)
        mapping->space->holdings += share;
}

static uint32_t bytes_in_tables(struct space *space)
{
    uint32_t bytes = mmu_count_tables(space->directory) * PAGE_SIZE;
    for_each_region_in(region, space, 0, USER_END)
        bytes += heap_bytes_for(sizeof *region);
    return bytes + sparse_bytes(&space->mappings) + space->mapping_count * sizeof(struct mapping);
}

void inspect_weigh(enum shortage shortage)
{
    list_for_each(object, &all_objects, struct object, link)
        weigh_object(object, shortage);
    list_for_each(space, &all_spaces, struct space, link)
        space->holdings = shortage == SHORT_OF_KERNEL_MEMORY ? bytes_in_tables(space) : 0;
    list_for_each(space, &all_spaces, struct space, link) {
        for_each_region_in(region, space, 0, USER_END)
            if (region->object)
                space->holdings += region->object->holdings / region->object->references;
        space_for_each_mapping(mapping, space, 0, USER_END)
            if (!mapping->vpage->in_object && mapping == mapping_first(mapping->vpage))
                charge_sharers(mapping->vpage, shortage);
    }
}
