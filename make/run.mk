# Targets that boot the kernel. tools/pagelab/targets.py reads these variables from the environment,
# and builds what is stale as ./pagelab does: quietly, on every core, and one build at a time.
ISO ?= $(BUILD)/pagelab.iso
export OPTS RUN FILES ISO

.PHONY: qemu iso gdb qemu-gdb
qemu: ## boot through GRUB to the shell, in this terminal [OPTS="frames=512"]
iso: ## make a bootable CD image [OPTS=...] [ISO=build/pagelab.iso]
gdb: ## stop in GDB at a program's page fault [RUN="thrash"] [OPTS=...] [FILES=...]
qemu-gdb: ## boot, and wait for a GDB in another terminal [RUN=...] [OPTS=...]

qemu iso gdb qemu-gdb:
	@PYTHONPATH=tools exec $(PYTHON) -m pagelab.targets $@
