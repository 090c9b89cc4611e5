# The programming labs. In a student's tree, the lab's name is the first word of this file.
LAB := $(firstword $(file <.lab))

.PHONY: grade
grade: ## in a student's tree, run the lab's checks [ONLY=CHECK] [SEED=N]
	$(if $(LAB),,$(error This is no student's tree. `./pagelab lab start NAME FOLDER` makes one))
	@./pagelab lab grade $(LAB) . $(if $(ONLY),--only '$(ONLY)') $(if $(SEED),--seed '$(SEED)')

# A failed check gives a command of this form.
gdb qemu qemu-gdb: $(filter $(BUILD)/labs/%,$(RUN))
