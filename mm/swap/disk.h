/* The IDE disk as the swap area. Only a disk that mkswap has prepared is ever written. */
#pragma once

#include "mm/swap/device.h"

extern struct device disk;

/* Makes the disk the swap area. Returns what is wrong with it, or NULL. */
const char *disk_init(void);
