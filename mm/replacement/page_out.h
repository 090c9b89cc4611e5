/* Evicting a page that no policy has chosen: on a program's advice, or at a suspension. */
#pragma once

#include "mm/structures/vpage.h"

/* Evicts the page, if it is resident and can go now. */
void page_out(struct vpage *vpage);
/* If the page has been evicted, waits for its write and frees its frame. May sleep. */
void page_out_finish(struct vpage *vpage);
