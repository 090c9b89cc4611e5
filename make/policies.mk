# A policy must suit the kernel, whichever engine is wanted just now: see tools/policy_rules.py.
POLICY_FILES := $(filter mm/policy/%,$(KERNEL_SOURCES))

$(BUILD)/policies-checked: $(call objects_in,$(BUILD),$(POLICY_FILES))
$(BUILD)/debug/policies-checked: $(call objects_in,$(BUILD)/debug,$(POLICY_FILES))
$(BUILD)/policies-checked $(BUILD)/debug/policies-checked: %/policies-checked: \
	%/kernel-obj/sources tools/policy_rules.py
	@$(PYTHON) tools/policy_rules.py $(CROSS)nm $(filter %.o,$^)
	@touch $@

$(BUILD)/kernel.elf: | $(BUILD)/policies-checked
$(BUILD)/debug/kernel.elf: | $(BUILD)/debug/policies-checked

# The host engine can also be built on a machine that has no compiler for the kernel.
ifneq ($(shell command -v $(CROSS)gcc),)
$(foreach kind,fast sanitized,$(POLICY_FILES:%.c=$(ENGINE_OBJ)/$(kind)/%.o)): \
	| $(BUILD)/policies-checked
endif
