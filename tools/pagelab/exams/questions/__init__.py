"""One module for each kind of `pagelab solve`, and one for replays.

Its docstring says what is the same on every paper, and `pose(dice)` returns a Question. The answers
come from the solver, so a module only chooses numbers and words. A statement spells out each
convention that its answers depend on, and names no command.
"""
