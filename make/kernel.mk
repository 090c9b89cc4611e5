# The kernel. Every source file in these folders is part of it.
KERNEL_FOLDERS := boot arch/x86 lib $(shell find kernel mm -type d)
KERNEL_SOURCES := $(sort $(wildcard $(KERNEL_FOLDERS:%=%/*.c) $(KERNEL_FOLDERS:%=%/*.asm)))
KERNEL_OBJ := $(BUILD)/kernel-obj
KERNEL_OBJECTS := $(patsubst %,$(KERNEL_OBJ)/%.o,$(basename $(KERNEL_SOURCES)))

# The x87 and SSE registers belong to user programs.
# A function's first three arguments travel in eax, edx and ecx, which makes faults cheaper.
# Add EXTRA_CFLAGS=-O0 to step through more than the fault handler.
KERNEL_CFLAGS := $(GUEST_CFLAGS) -mgeneral-regs-only \
	-falign-jumps=1 -falign-loops=1 -mpreferred-stack-boundary=2 -mregparm=3 -momit-leaf-frame-pointer \
	$(EXTRA_CFLAGS)
KERNEL_NASMFLAGS := -f elf32 -g -F dwarf

all: $(BUILD)/kernel.elf

$(KERNEL_OBJ)/mm/fault.o: KERNEL_CFLAGS += -O0

$(KERNEL_OBJ)/%.o: %.c
	@mkdir -p $(@D)
	$(SHOW)$(CROSS)gcc $(KERNEL_CFLAGS) -c $< -o $@

$(KERNEL_OBJ)/%.o: %.asm
	@mkdir -p $(@D)
	$(SHOW)nasm $(KERNEL_NASMFLAGS) $< -o $@

$(eval $(call record_sources,$(KERNEL_OBJ)/sources,$(KERNEL_SOURCES)))

$(BUILD)/kernel.elf: $(KERNEL_OBJECTS) linker.ld $(KERNEL_OBJ)/sources
	$(SHOW)$(CROSS)gcc $(GUEST_LDFLAGS) -T linker.ld -o $@ $(KERNEL_OBJECTS)

-include $(KERNEL_OBJECTS:.o=.d)
