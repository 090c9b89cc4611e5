/* Cleaning a page that stays in use, because a program or the policy asks for it. */
#pragma once

#include "mm/structures/vpage.h"

/* Returns when no write of the page is under way. May sleep. */
void cleaning_wait_for_write(struct vpage *vpage);
/* For msync and fsync: returns when the page's data is on the device. May sleep. */
void cleaning_sync(struct vpage *vpage);
