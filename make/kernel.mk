# The kernel. Every source file in these folders is part of it. It is built in two ways: kernel.elf
# is optimised, and debug/kernel.elf is not, so that GDB can show every line and variable.
KERNEL_FOLDERS := boot arch/x86 lib $(shell find kernel mm -type d)
KERNEL_SOURCES := $(sort $(wildcard $(KERNEL_FOLDERS:%=%/*.c) $(KERNEL_FOLDERS:%=%/*.asm)))
objects_in = $(patsubst %,$1/kernel-obj/%.o,$(basename $2))

# The x87 and SSE registers belong to user programs.
# A function's first three arguments travel in eax, edx and ecx, which makes faults cheaper.
KERNEL_CFLAGS := $(GUEST_CFLAGS) -mgeneral-regs-only -mpreferred-stack-boundary=2 -mregparm=3
# -g1 is enough for a panic's backtrace. Tuned for the i686 itself, GCC clears structures in loops.
FAST_CFLAGS := -g1 -mtune=skylake -falign-jumps=1 -falign-loops=1 -momit-leaf-frame-pointer
DEBUG_CFLAGS := -O0 $(PATH_CFLAGS)
KERNEL_NASMFLAGS := -f elf32 -g -F dwarf

# The files through which a fault passes are optimised together when the kernel is linked (-flto),
# so that their many small functions cost no calls. The rest stay out, to keep that link short.
HOT_SOURCES := $(filter-out mm/policy/% %/area.c %/check.c %/inspect.c %/replay_log.c \
	%/policy_spec.c,\
	$(filter mm/% %/trap.c %/mmu.c %/physical.c %/timer.c %/sched.c %/sleep.c,$(KERNEL_SOURCES)))
$(call objects_in,$(BUILD),$(HOT_SOURCES)) $(BUILD)/kernel.elf: private FAST_CFLAGS += \
	-flto=auto --param lto-min-partition=4000 -finline-limit=300 --param inline-unit-growth=200

all: $(BUILD)/kernel.elf

$(BUILD)/missing_calls.c: kernel/process/missing_calls.txt kernel/process/missing.h
	@mkdir -p $(@D)
	$(SHOW){ echo '#include "kernel/process/missing.h"'; \
		echo 'const struct missing_call missing_calls[] = {'; \
		sed -E '/^#/d; s/^([0-9]+) +([^ ]+) *(.*)/{\1, "\2", "\3"},/' $<; echo '{0}};'; } > $@

# The rules for a kernel in the folder $1, with the further flags in the variable $2. Linking takes
# seconds, and goes to another name so that a make that is killed leaves no half of a kernel.
define kernel_rules
$1/kernel-obj/%.o: %.c
	@mkdir -p $$(@D)
	$$(SHOW)$$(CROSS)gcc $$(KERNEL_CFLAGS) $$($2) $$(EXTRA_CFLAGS) -c $$< -o $$@

$1/kernel-obj/%.o: %.asm
	@mkdir -p $$(@D)
	$$(SHOW)nasm $$(KERNEL_NASMFLAGS) $$< -o $$@

$1/kernel-obj/missing_calls.o: $(BUILD)/missing_calls.c
	@mkdir -p $$(@D)
	$$(SHOW)$$(CROSS)gcc $$(KERNEL_CFLAGS) -c $$< -o $$@

$(call record_sources,$1/kernel-obj/sources,$(KERNEL_SOURCES))

$1/kernel.elf: $(call objects_in,$1,$(KERNEL_SOURCES) missing_calls) linker.ld $1/kernel-obj/sources
	$$(SHOW)$$(CROSS)gcc $$(KERNEL_CFLAGS) $$($2) $$(EXTRA_CFLAGS) $$(GUEST_LDFLAGS) \
		-T linker.ld -o $$@.part $$(filter %.o,$$^)
	@mv $$@.part $$@

-include $(patsubst %.o,%.d,$(call objects_in,$1,$(KERNEL_SOURCES)))
endef

$(eval $(call kernel_rules,$(BUILD),FAST_CFLAGS))
$(eval $(call kernel_rules,$(BUILD)/debug,DEBUG_CFLAGS))
