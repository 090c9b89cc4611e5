/* Multiboot Specification 0.6.96, section 3.3. */
#include "arch/x86/multiboot.h"

#include "lib/string.h"

#define LOADER_MAGIC     0x2badb002
#define HAS_COMMAND_LINE (1 << 2)
#define HAS_MODULES      (1 << 3)
#define HAS_MEMORY_MAP   (1 << 6)
#define HAS_LOADER_NAME  (1 << 9)
#define RANGE_IS_RAM     1

struct multiboot {
    uint32_t flags, lower_kib, upper_kib, boot_device;
    paddr_t command_line;
    uint32_t module_count;
    paddr_t modules;
    uint32_t symbols[4];
    uint32_t memory_map_size;
    paddr_t memory_map;
    uint32_t drives_size, drives, configuration;
    paddr_t loader_name;
};

struct multiboot_module {
    paddr_t start, end, name, reserved;
};

struct __attribute__((packed)) multiboot_range {
    uint32_t rest_size; /* of this entry, after this field */
    uint64_t start, size;
    uint32_t type;
};

extern char kernel_end[];

/* The end of the stretch of RAM that the kernel was loaded into. */
static paddr_t end_of_ram(const struct multiboot *loader)
{
    paddr_t kernel = direct_address(kernel_end);
    for (uint32_t offset = 0; offset < loader->memory_map_size;) {
        const struct multiboot_range *range = direct_pointer(loader->memory_map + offset);
        uint64_t end = MIN(range->start + range->size, UINT32_MAX);
        if (range->type == RANGE_IS_RAM && range->start <= kernel && kernel <= end)
            return ROUND_DOWN((paddr_t)end, PAGE_SIZE);
        offset += sizeof range->rest_size + range->rest_size;
    }
    return kernel;
}

/* QEMU's own loader puts the kernel's file name before the options. GRUB does not. */
static char *command_line(const struct multiboot *loader)
{
    char *text = direct_pointer(loader->command_line);
    if ((loader->flags & HAS_LOADER_NAME) && !strcmp(direct_pointer(loader->loader_name), "qemu"))
        while (*text && *text != ' ')
            text++;
    return text;
}

const char *multiboot_read(uint32_t magic, paddr_t address, struct boot_info *info)
{
    static char no_options[1];
    const struct multiboot *loader = direct_pointer(address);
    *info = (struct boot_info){.command_line = no_options};
    if (magic != LOADER_MAGIC || !(loader->flags & HAS_MEMORY_MAP))
        return "the boot loader gave no multiboot memory map";

    if (loader->flags & HAS_COMMAND_LINE)
        info->command_line = command_line(loader);
    paddr_t used = direct_address(info->command_line + strlen(info->command_line) + 1);
    used = MAX(used, direct_address(kernel_end));

    info->module_count = loader->flags & HAS_MODULES ? loader->module_count : 0;
    if (info->module_count > MAX_MODULES)
        return "there are more than 8 boot modules";
    const struct multiboot_module *modules = direct_pointer(loader->modules);
    for (unsigned i = 0; i < info->module_count; i++) {
        info->modules[i].data = direct_pointer(modules[i].start);
        info->modules[i].size = modules[i].end - modules[i].start;
        used = MAX(used, modules[i].end);
    }

    info->free_start = ROUND_UP(used, PAGE_SIZE);
    info->free_end = end_of_ram(loader);
    if (info->free_start + MIB > MIN(info->free_end, DIRECT_MAP_SIZE))
        return "too little memory: the kernel and its modules leave less than 1 MiB free";
    return NULL;
}
