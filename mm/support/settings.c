#include "mm/support/settings.h"

struct vm_settings vm_settings;
struct vm_stats vm_stats;
