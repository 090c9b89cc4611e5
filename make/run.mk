# Targets that boot the kernel. tools/pagelab/targets.py reads these variables from the environment.
ISO ?= $(BUILD)/pagelab.iso
export OPTS RUN FILES ISO
BOOT_FILES := $(BUILD)/kernel.elf $(BUILD)/programs.tar

.PHONY: qemu iso gdb qemu-gdb
qemu: $(BOOT_FILES) ## boot through GRUB to the shell, in this terminal [OPTS="frames=512"]
iso: $(BOOT_FILES) ## make a bootable CD image [OPTS=...] [ISO=build/pagelab.iso]
gdb: $(BOOT_FILES) ## stop in GDB at a program's page fault [RUN="thrash"] [OPTS=...] [FILES=...]
qemu-gdb: $(BOOT_FILES) ## boot, and wait for a GDB in another terminal [RUN=...] [OPTS=...]

qemu iso gdb qemu-gdb:
	@PYTHONPATH=tools exec $(PYTHON) -m pagelab.targets $@
