# Each part of the build has its own file in make/.
BUILD ?= build
CROSS ?= i686-linux-gnu-

WARNINGS := -Wall -Wextra -Wno-unused-parameter -Wno-missing-field-initializers
# For everything that runs in the guest: no host headers, no PIE, no stack protector, no notes.
GUEST_CFLAGS := -std=c11 -ggdb3 -O2 -march=i686 -ffreestanding -fno-pie -fno-stack-protector \
	-fcf-protection=none -fno-asynchronous-unwind-tables -fno-omit-frame-pointer \
	-fno-tree-loop-distribute-patterns -I. -MMD -MP $(WARNINGS)
GUEST_LDFLAGS := -nostdlib -static -no-pie -Wl,--build-id=none -Wl,-z,noexecstack

.PHONY: all
all:

include $(wildcard make/*.mk)
