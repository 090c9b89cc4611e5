#include "arch/x86/emulator.h"

#include "arch/x86/cpu.h"

#define DEBUG_CONSOLE      0xe9
#define QEMU_DEBUG_EXIT    0x501
#define QEMU_ACPI_CONTROL  0x604
#define BOCHS_ACPI_CONTROL 0xb004
#define ACPI_SLEEP         0x2000

void emulator_send(enum channel channel, const void *bytes, uint16_t size)
{
    out8(DEBUG_CONSOLE, channel);
    out_bytes(DEBUG_CONSOLE, &size, sizeof size);
    out_bytes(DEBUG_CONSOLE, bytes, size);
}

void emulator_fail(int status)
{
    out8(QEMU_DEBUG_EXIT, (uint8_t)(status / 2)); /* QEMU doubles it and adds one */
}

void emulator_power_off(void)
{
    out16(QEMU_ACPI_CONTROL, ACPI_SLEEP);
    out16(BOCHS_ACPI_CONTROL, ACPI_SLEEP);
    cpu_halt();
}
