#include "mm/structures/mapping.h"

#include "mm/load_control/working_set.h"
#include "mm/structures/bits.h"
#include "mm/structures/object.h"
#include "mm/support/heap.h"
#include "mm/support/settings.h"

/* Also makes the page table, so that nothing done to the mapping later can fail. */
static inline struct mapping *create(struct space *space, const struct region *region,
                                     vaddr_t address, struct vpage *vpage)
{
    if (!mmu_has_table(space->directory, address) && !mmu_add_table(space->directory, address))
        return NULL;
    _Static_assert(sizeof(struct mapping) <= RECORD_SIZE, "a mapping must fit a record");
    struct mapping *mapping = heap_alloc_record();
    if (!mapping)
        return NULL;
    mapping->vpage = vpage;
    mapping->space = space;
    mapping->address = address;
    mapping->protection = region->protection;
    mapping->shared = region->shared;
    mapping->in_working_set = false;
    list_push_back(&vpage->mappings, &mapping->link);
    space->mapping_count++;
    return mapping;
}

static void destroy_if_unreachable(struct vpage *vpage)
{
    if (list_empty(&vpage->mappings) && !vpage->in_object)
        vpage_destroy(vpage);
}

enum fault_result mapping_get(struct space *space, const struct region *region, vaddr_t address,
                              struct mapping **found)
{
    void **entry = sparse_make(&space->mappings, address / PAGE_SIZE);
    if (!entry)
        return FAULT_NO_MEMORY;
    struct mapping *mapping = *found = *entry;
    if (mapping && !vpage_is_cut_off(mapping->vpage))
        return FAULT_SERVED;

    struct vpage *vpage;
    if (region->object) {
        enum fault_result result =
            object_page(region->object, region_page(region, address), &vpage);
        if (result != FAULT_SERVED)
            return result;
        if (mapping) /* its page was cut off, but the file has grown again */
            return FAULT_SERVED;
    } else if (!(vpage = vpage_create())) {
        return FAULT_NO_MEMORY;
    }

    *entry = *found = create(space, region, ROUND_DOWN(address, PAGE_SIZE), vpage);
    if (!*found) {
        destroy_if_unreachable(vpage);
        return FAULT_NO_MEMORY;
    }
    space->source = SOURCE_SHARED;
    return FAULT_SERVED;
}

struct vpage *mapping_peek(struct space *space, const struct region *region, vaddr_t address)
{
    const struct mapping *mapping = mapping_find(space, address);
    if (mapping)
        return mapping->vpage;
    return region->object ? object_find(region->object, region_page(region, address)) : NULL;
}

static inline void leave_page(struct mapping *mapping)
{
    bits_unmap(mapping);
    working_set_drop(mapping);
    list_remove(&mapping->link);
    destroy_if_unreachable(mapping->vpage);
}

void mapping_destroy_range(struct space *space, vaddr_t start, vaddr_t end)
{
    space_for_each_mapping(mapping, space, start, end) {
        leave_page(mapping);
        heap_free(mapping);
        space->mapping_count--;
    }
    sparse_clear(&space->mappings, start / PAGE_SIZE, end / PAGE_SIZE);
}

/* With emulated bits, and while recording, the kernel learns of references only from faults. */
static bool first_use_must_fault(void)
{
    return vm_settings.bits == BITS_EMULATED || vm_settings.record;
}

bool mapping_share_region(struct space *child, struct space *parent, const struct region *region)
{
    if (!region->shared && (region->protection & PROT_WRITE))
        mmu_write_protect(parent->directory, region->start, region->end);
    space_for_each_mapping(mapping, parent, region->start, region->end) {
        void **entry = sparse_make(&child->mappings, mapping->address / PAGE_SIZE);
        if (!entry || !(*entry = create(child, region, mapping->address, mapping->vpage)))
            return false;
    }
    if (!first_use_must_fault())
        mmu_copy(child->directory, parent->directory, region->start, region->end);
    return true;
}

void mapping_redirect(struct mapping *mapping, struct vpage *vpage)
{
    leave_page(mapping);
    mapping->vpage = vpage;
    list_push_back(&vpage->mappings, &mapping->link);
}

void mapping_protect(struct mapping *mapping, unsigned protection)
{
    bits_unmap(mapping);
    mapping->protection = (uint8_t)protection;
    mapping_install_early(mapping);
}

bool mapping_needs_copy(const struct mapping *mapping)
{
    return !mapping->shared &&
           (mapping->vpage->in_object || vpage_has_many_mappings(mapping->vpage));
}

static inline void fill_entry(struct mapping *mapping, unsigned bits)
{
    mmu_map(mapping->space->directory, mapping->address, frame_address(mapping->vpage->frame),
            bits);
}

/* MMU_WRITABLE if writes may be allowed before one has faulted. */
static unsigned writable_in_advance(const struct mapping *mapping)
{
    bool allowed = (mapping->protection & PROT_WRITE) && !mapping_needs_copy(mapping);
    return allowed && !first_use_must_fault() ? MMU_WRITABLE : 0;
}

void mapping_install(struct mapping *mapping, enum access access)
{
    /* Marked as accessed, or it would look unused to a daemon that ran before the restart. */
    bool write = access == ACCESS_WRITE;
    fill_entry(mapping, MMU_ACCESSED | (write ? MMU_WRITABLE : writable_in_advance(mapping)));
    working_set_add(mapping);
    if (write && vm_settings.bits == BITS_EMULATED)
        bits_note(mapping->vpage->frame, ACCESS_WRITE);
}

void mapping_install_early(struct mapping *mapping)
{
    if (frame_is_resident(mapping->vpage->frame) && mapping->protection != PROT_NONE &&
        !first_use_must_fault())
        fill_entry(mapping, writable_in_advance(mapping));
}
