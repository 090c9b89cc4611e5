"""PageLab measured beside Linux. docs/performance.md has the method."""
