#include "mm/settings.h"

struct vm_settings vm_settings;
