# The host engine: the replay program, the pools and the policies, built for this machine.
# engine-sanitized and the two fuzzers are the same code under the sanitizers.
ENGINE_CFLAGS := -std=c11 -D_POSIX_C_SOURCE=200809L -g -I. -MMD -MP $(WARNINGS)
ENGINE_SANITIZERS := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all

POLICY_SOURCES := mm/support/pool.c mm/support/policy_spec.c \
	$(sort $(wildcard mm/policy/*.c mm/policy/parts/*.c))
READER_SOURCES := $(addprefix replay/,buffer.c command.c numbers.c output.c trace.c word.c) \
	$(sort $(wildcard replay/reader/*.c))
ENGINE_SOURCES := lib/format.c mm/replay/replay_log.c $(POLICY_SOURCES) \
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

# A sweep finds every size of lru and opt in one pass, without running their files. It may do so only
# while those are the files that it was tested against, which have these sums (see cksum).
LRU_FILES := $(wildcard mm/policy/lru.c mm/policy/parts/page_queue.h)
OPT_FILES := $(wildcard mm/policy/opt.c mm/policy/parts/page_heap.c mm/policy/parts/page_heap.h)
if_unedited = $(if $(filter $2,$(shell cat $3 </dev/null | cksum)),$1)
SWEEP_OBJECTS := $(patsubst %,$(ENGINE_OBJ)/%/tools/engine/sweep.o,fast sanitized)
$(SWEEP_OBJECTS): $(LRU_FILES) $(OPT_FILES)
$(SWEEP_OBJECTS): ENGINE_CFLAGS += -DUNEDITED_POLICIES='"$(strip \
	$(call if_unedited,lru,3679027502,$(LRU_FILES)) $(call if_unedited,opt,3792773528,$(OPT_FILES)))"'

$(eval $(call record_sources,$(ENGINE_OBJ)/sources,$(ENGINE_SOURCES)))

$(BUILD)/engine: $(ENGINE_SOURCES:%.c=$(ENGINE_OBJ)/fast/%.o) $(ENGINE_OBJ)/sources
	$(SHOW)$(CC) -o $@ $(filter %.o,$^)

$(BUILD)/engine-sanitized: $(call sanitized,$(ENGINE_SOURCES))
$(BUILD)/fuzz-reader: $(call sanitized,tests/fuzz/reader.c lib/format.c $(READER_SOURCES))
$(BUILD)/fuzz-policies: $(call sanitized,tests/fuzz/policies.c lib/format.c $(POLICY_SOURCES))
$(BUILD)/engine-sanitized $(BUILD)/fuzz-reader $(BUILD)/fuzz-policies:
	$(SHOW)$(CC) $(ENGINE_SANITIZERS) -o $@ $(filter %.o,$^)

-include $(wildcard $(ENGINE_OBJ)/*/*/*.d $(ENGINE_OBJ)/*/*/*/*.d $(ENGINE_OBJ)/*/*/*/*/*.d)
