#include "mm/mapping.h"

#include "mm/bits.h"
#include "mm/heap.h"
#include "mm/object.h"
#include "mm/settings.h"
#include "mm/working_set.h"

/* Also makes the page table, so that nothing done to the mapping later can fail. */
static inline struct mapping *create(struct space *space, vaddr_t address, struct vpage *vpage,
                              unsigned protection, bool shared)
{
    void **entry = sparse_make(&space->mappings, address / PAGE_SIZE);
    struct page_directory *directory = space->directory;
    if (!entry || (!mmu_has_table(directory, address) && !mmu_add_table(directory, address)))
        return NULL;
    _Static_assert(sizeof(struct mapping) <= RECORD_SIZE, "a mapping must fit a record");
    struct mapping *mapping = heap_alloc_record();
    if (!mapping)
        return NULL;
    *mapping = (struct mapping){.vpage = vpage,
                                .space = space,
                                .address = address,
                                .protection = (uint8_t)protection,
                                .shared = shared};
    list_push_back(&vpage->mappings, &mapping->link);
    space->mapping_count++;
    return *entry = mapping;
}

static void destroy_if_unreachable(struct vpage *vpage)
{
    if (list_empty(&vpage->mappings) && !vpage->in_object)
        vpage_destroy(vpage);
}

enum fault_result mapping_get(struct space *space, const struct region *region, vaddr_t address,
                              struct mapping **found)
{
    *found = mapping_find(space, address);
    if (*found && !vpage_is_cut_off((*found)->vpage))
        return FAULT_SERVED;

    struct vpage *vpage;
    if (region->object) {
        enum fault_result result =
            object_page(region->object, region_page(region, address), &vpage);
        if (result != FAULT_SERVED || *found) /* if found, its file has grown back over it */
            return result;
    } else if (!(vpage = vpage_create())) {
        return FAULT_NO_MEMORY;
    }

    *found =
        create(space, ROUND_DOWN(address, PAGE_SIZE), vpage, region->protection, region->shared);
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

void mapping_destroy(struct mapping *mapping)
{
    leave_page(mapping);
    *sparse_find(&mapping->space->mappings, mapping->address / PAGE_SIZE) = NULL;
    mapping->space->mapping_count--;
    heap_free(mapping);
}

bool mapping_share(struct mapping *mapping, struct space *child)
{
    struct mapping *copy =
        create(child, mapping->address, mapping->vpage, mapping->protection, mapping->shared);
    if (!copy)
        return false;
    if (!mapping->shared)
        bits_write_protect(mapping);
    mapping_install_early(copy);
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

/* With emulated bits, and while recording, the kernel learns of references only from faults. */
static bool first_use_must_fault(void)
{
    return vm_settings.bits == BITS_EMULATED || vm_settings.record;
}

static inline void fill_entry(struct mapping *mapping, unsigned bits)
{
    if (!(mapping->protection & PROT_WRITE) || mapping_needs_copy(mapping))
        bits &= ~MMU_WRITABLE;
    mmu_map(mapping->space->directory, mapping->address, frame_address(mapping->vpage->frame),
            bits);
}

void mapping_install(struct mapping *mapping, enum access access)
{
    /*
     * An entry that is replaced here was read-only, so no dirty bit is lost. The accessed bit is
     * set now, or the page would look unused to a daemon that ran before the restart.
     */
    bool writable = access == ACCESS_WRITE || !first_use_must_fault();
    fill_entry(mapping, MMU_ACCESSED | (writable ? MMU_WRITABLE : 0));
    working_set_add(mapping);
}

void mapping_install_early(struct mapping *mapping)
{
    if (frame_is_resident(mapping->vpage->frame) && mapping->protection != PROT_NONE &&
        !first_use_must_fault())
        fill_entry(mapping, MMU_WRITABLE);
}
