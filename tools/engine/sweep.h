/* The host engine's commands for sweeps. main.c lists their arguments. */
#pragma once

#include "lib/base.h"

void sweep_read(char **arguments);
void sweep_by_runs(char **points);
void sweep_by_stack(char **points);
void sweep_distances(char **arguments);

/* Whether sweep_by_stack gives what this SPEC's file would. */
bool sweep_has_stack(const char *spec);
