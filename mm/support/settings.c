#include "mm/support/settings.h"

struct vm_settings vm_settings;
