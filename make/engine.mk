# The host engine: the replay program, the pools and the policies, built for this machine.
# engine-sanitized and the two fuzzers are the same code under the sanitizers.
ENGINE_CFLAGS := -std=c11 -D_POSIX_C_SOURCE=200809L -g -I. -MMD -MP $(WARNINGS)
ENGINE_SANITIZERS := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all

POLICY_SOURCES := mm/support/pool.c mm/support/policy_spec.c \
	$(sort $(wildcard mm/policy/*.c mm/policy/parts/*.c))
READER_SOURCES := $(addprefix replay/,buffer.c command.c output.c trace.c word.c) \
	$(sort $(wildcard replay/reader/*.c))
ENGINE_SOURCES := lib/format.c mm/observers/replay_log.c $(POLICY_SOURCES) \
	$(sort $(wildcard replay/*.c replay/reader/*.c tools/engine/*.c))

ENGINE_OBJ := $(BUILD)/engine-obj
sanitized = $(patsubst %.c,$(ENGINE_OBJ)/sanitized/%.o,$1) $(ENGINE_OBJ)/sources

all: $(BUILD)/engine

$(ENGINE_OBJ)/fast/%.o: %.c make/engine.mk
	@mkdir -p $(@D)
	$(SHOW)$(CC) $(ENGINE_CFLAGS) -O2 -c $< -o $@

$(ENGINE_OBJ)/sanitized/%.o: %.c make/engine.mk
	@mkdir -p $(@D)
	$(SHOW)$(CC) $(ENGINE_CFLAGS) $(ENGINE_SANITIZERS) -c $< -o $@

$(eval $(call record_sources,$(ENGINE_OBJ)/sources,$(ENGINE_SOURCES)))

$(BUILD)/engine: $(ENGINE_SOURCES:%.c=$(ENGINE_OBJ)/fast/%.o) $(ENGINE_OBJ)/sources
	$(SHOW)$(CC) -o $@ $(filter %.o,$^)

$(BUILD)/engine-sanitized: $(call sanitized,$(ENGINE_SOURCES))
$(BUILD)/fuzz-reader: $(call sanitized,tests/fuzz/reader.c lib/format.c $(READER_SOURCES))
$(BUILD)/fuzz-policies: $(call sanitized,tests/fuzz/policies.c lib/format.c $(POLICY_SOURCES))
$(BUILD)/engine-sanitized $(BUILD)/fuzz-reader $(BUILD)/fuzz-policies:
	$(SHOW)$(CC) $(ENGINE_SANITIZERS) -o $@ $(filter %.o,$^)

-include $(wildcard $(ENGINE_OBJ)/*/*/*.d $(ENGINE_OBJ)/*/*/*/*.d $(ENGINE_OBJ)/*/*/*/*/*.d)
