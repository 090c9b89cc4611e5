#include "replay/tlb.h"

#include "lib/replay_abi.h"
#include "lib/string.h"

/* Both are REPLAY_NONE in a page without an entry. */
struct link {
    uint32_t older, newer;
};

void tlb_open(struct tlb *tlb, uint32_t entries, uint32_t pages)
{
    *tlb = (struct tlb){.room = entries, .head = pages};
    struct link *links = buffer_resize(&tlb->links, (pages + 1) * sizeof *links);
    memset(links, 0xff, tlb->links.size);
    links[tlb->head] = (struct link){tlb->head, tlb->head};
}

bool tlb_drop(struct tlb *tlb, uint32_t page)
{
    struct link *links = tlb->links.data;
    struct link link = links[page];
    if (link.older == REPLAY_NONE)
        return false;
    links[link.older].newer = link.newer;
    links[link.newer].older = link.older;
    links[page] = (struct link){REPLAY_NONE, REPLAY_NONE};
    tlb->room++;
    return true;
}

bool tlb_use(struct tlb *tlb, uint32_t page)
{
    struct link *links = tlb->links.data;
    bool hit = tlb_drop(tlb, page);
    if (tlb->room == 0)
        tlb_drop(tlb, links[tlb->head].newer); /* round the ring, that is the oldest */
    uint32_t newest = links[tlb->head].older;
    links[page] = (struct link){newest, tlb->head};
    links[newest].newer = links[tlb->head].older = page;
    tlb->room--;
    return hit;
}

void tlb_close(struct tlb *tlb)
{
    buffer_free(&tlb->links);
}
