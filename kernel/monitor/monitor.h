/* The monitor, through which the web page reaches the kernel: see protocol.h. */
#pragma once

/* Does nothing unless the machine runs in the page. */
void monitor_init(void);
