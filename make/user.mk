# Guest programs. user/NAME.c, with any further sources in user/NAME/, becomes the built-in program
# /bin/NAME. Programs for tests, labs and benchmarks use the same library but are not built in.
USER_NAMES := $(sort $(basename $(notdir $(wildcard user/*.c))))
USER_PROGRAMS := $(USER_NAMES:%=$(BUILD)/user/%)
TEST_PROGRAMS := $(patsubst tests/programs/%.c,$(BUILD)/tests/%,$(wildcard tests/programs/*.c))
LAB_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(wildcard labs/*.c))
BENCH_PROGRAMS := $(patsubst bench/programs/%.c,$(BUILD)/bench/%,$(wildcard bench/programs/*.c))

USER_OBJ := $(BUILD)/user-obj
USER_SOURCES := $(sort $(wildcard lib/*.c user/*.c user/*/*.c))
USER_LIBRARY := $(USER_OBJ)/libuser.a
USER_LINK_INPUTS := $(USER_LIBRARY) user/lib/user.ld
user_objects = $(patsubst %.c,$(USER_OBJ)/%.o,$(sort $(wildcard $1)))

.PHONY: programs test-programs bench-programs
all: programs
programs: $(BUILD)/programs.tar
test-programs: $(TEST_PROGRAMS)
bench-programs: $(BENCH_PROGRAMS)

$(USER_OBJ)/%.o: %.c make/user.mk
	@mkdir -p $(@D)
	$(SHOW)$(CROSS)gcc $(GUEST_CFLAGS) $(PATH_CFLAGS) -ffunction-sections -fdata-sections -c $< -o $@

$(eval $(call record_sources,$(USER_OBJ)/sources,$(USER_SOURCES)))

$(USER_LIBRARY): $(call user_objects,lib/*.c user/lib/*.c) $(USER_OBJ)/sources
	@rm -f $@
	$(SHOW)$(CROSS)ar rcsD $@ $(filter %.o,$^)

define link_user_program
@mkdir -p $(@D)
$(SHOW)$(CROSS)gcc $(GUEST_LDFLAGS) -T user/lib/user.ld -Wl,--gc-sections -o $@ \
	$(filter %.o,$^) $(USER_LIBRARY) -lgcc
endef

$(foreach name,$(USER_NAMES),$(eval $(BUILD)/user/$(name): $(call user_objects,user/$(name)/*.c)))

# The replay program shares most of its sources with the host engine.
$(BUILD)/user/replay: $(call user_objects,replay/*.c replay/reader/*.c)

$(USER_PROGRAMS): $(BUILD)/user/%: $(USER_OBJ)/user/%.o $(USER_LINK_INPUTS)
	$(link_user_program)

$(TEST_PROGRAMS): $(BUILD)/tests/%: $(USER_OBJ)/tests/programs/%.o $(USER_LINK_INPUTS)
	$(link_user_program)

$(BENCH_PROGRAMS): $(BUILD)/bench/%: $(USER_OBJ)/bench/programs/%.o $(USER_LINK_INPUTS)
	$(link_user_program)

$(LAB_PROGRAMS): $(BUILD)/labs/%: $(USER_OBJ)/labs/%.o $(USER_LINK_INPUTS)
	$(link_user_program)

$(USER_OBJ)/bin/%: $(BUILD)/user/%
	@mkdir -p $(@D)
	$(SHOW)$(CROSS)strip -o $@ $<

# Fixed times, owners and modes: the same sources give the same archive, and so the same runs.
$(BUILD)/programs.tar: $(USER_NAMES:%=$(USER_OBJ)/bin/%) $(USER_OBJ)/sources
	$(SHOW)$(PACK) programs $@ $(USER_OBJ) $(USER_NAMES:%=bin/%)

-include $(wildcard $(USER_OBJ)/*/*.d $(USER_OBJ)/*/*/*.d)
