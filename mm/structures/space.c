#include "mm/structures/space.h"

struct list all_spaces = LIST_INIT(all_spaces);
uint32_t spaces_version;

void space_changed(void)
{
    spaces_version++;
}
