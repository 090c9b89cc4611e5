.PHONY: soak
soak: all test-programs ## torture the kernel at length [SOAK="--first 151 --seeds 50"]
	@PYTHONPATH=tools $(PYTHON) tests/soak.py $(SOAK)

# The kernel's parsers on the host, under the sanitizers. The policies are there only for their
# names and parameters, so the functions that they would call are left out.
$(BUILD)/fuzz-boot: $(call sanitized,tests/fuzz/boot.c lib/format.c mm/support/settings.c \
		$(addprefix kernel/,boot/archive.c options/option_table.c options/options.c) \
		kernel/lifecycle/elf.c $(POLICY_SOURCES))
	$(SHOW)$(CC) $(ENGINE_SANITIZERS) -no-pie -Wl,--unresolved-symbols=ignore-in-object-files \
		-o $@ $(filter %.o,$^)
