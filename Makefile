# `make help` lists the targets. Each part of the build has its own file in make/.
ifneq ($(filter 3.% 4.0 4.1,$(MAKE_VERSION)),)
$(error PageLab needs GNU make 4.2 or later, and this is $(MAKE_VERSION); try gmake)
endif
MAKE_LETTERS := $(firstword -$(MAKEFLAGS))
MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:

BUILD := build
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
ifeq ($(origin CROSS),undefined)
CROSS := $(shell tools/cross-prefix.sh)
endif
export CROSS PYTHON MAKE
export PAGELAB_BUILD := $(BUILD)

# A newer compiler's new warning must not stop a student's build, so only CI makes them errors.
WARNINGS := -Wall -Wextra -Wno-unused-parameter -Wno-missing-field-initializers $(if $(CI),-Werror)
# For everything that runs in the guest: no host headers, no PIE, no stack protector, no notes.
GUEST_CFLAGS := -std=c11 -ggdb3 -O2 -m32 -march=i686 -ffreestanding -fno-pie -fno-stack-protector \
	-fcf-protection=none -fno-asynchronous-unwind-tables -fno-omit-frame-pointer \
	-fno-tree-loop-distribute-patterns -I. -MMD -MP $(WARNINGS)
# i686-elf-gcc makes uint32_t an unsigned long, which %u does not fit. It is given Linux's types.
ifneq ($(filter %-elf-,$(CROSS)),)
GUEST_CFLAGS += $(foreach macro,__INT32_TYPE__=int __UINT32_TYPE__=unsigned __INTPTR_TYPE__=int \
	__UINTPTR_TYPE__=unsigned __INT32_MAX__=0x7fffffff __UINT32_MAX__=0xffffffffu,\
	-U$(firstword $(subst =, ,$(macro))) -D$(macro))
endif
# GDB then finds the sources even if the checkout is moved.
PATH_CFLAGS := "-fdebug-prefix-map=$$PWD=."
GUEST_LDFLAGS := -m32 -nostdlib -static -no-pie -Wl,--build-id=none -Wl,-z,noexecstack

GOALS := $(filter-out help clean dist uninstall,$(or $(MAKECMDGOALS),all))
# Empty under make -n or -q, which shells run to complete a word: those must change nothing.
WILL_BUILD := $(if $(findstring n,$(MAKE_LETTERS))$(findstring q,$(MAKE_LETTERS)),,$(GOALS))

# Put before a command, this shows what it makes in place of the command itself. V=1 shows that.
SHOW = $(if $(V),,@$(if $(findstring s,$(MAKE_LETTERS)),,echo "  $@";))

PACK = PYTHONPATH=tools $(PYTHON) -m pagelab.pack

# Removing a source makes nothing newer, so products also depend on a file $1 that lists them, $2.
define record_sources
$1: $(if $(filter-out $2,$(file <$1))$(filter-out $(file <$1),$2),sources-changed)
	@mkdir -p $$(@D)
	@echo $2 > $$@
endef

.PHONY: all clean help sources-changed
all: ## build the kernel, the guest programs and the host engine

clean: ## remove all that was built
	rm -rf $(BUILD)

help: ## list these targets
	@sed -n 's/^\([a-z-]*\):.* ## /\1 /p' Makefile make/*.mk | \
		while read -r name text; do printf '  make %-10s %s\n' "$$name" "$$text"; done

include $(sort $(wildcard make/*.mk))

# Dates do not show that a flag has changed, so every object also depends on a record of the flags.
is_ours = $(filter-out environment,$(origin $1))
FLAG_NAMES := $(sort $(filter %_CFLAGS %_LDFLAGS %_NASMFLAGS,$(.VARIABLES)))
FLAGS := $(strip $(CROSS) $(CC) $(foreach v,$(FLAG_NAMES),$(if $(call is_ours,$v),$(value $v))))
FLAGS := $(filter-out -Werror,$(FLAGS))
ifneq ($(WILL_BUILD),)
ifneq ($(FLAGS),$(strip $(file <$(BUILD)/flags)))
$(shell mkdir -p $(BUILD))$(file >$(BUILD)/flags,$(FLAGS))
endif
endif
$(shell find $(BUILD) -name debian -prune -o -name '*.o' -print 2>/dev/null): $(wildcard $(BUILD)/flags)
