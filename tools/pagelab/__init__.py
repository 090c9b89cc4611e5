"""The parts of PageLab that run on the host."""
