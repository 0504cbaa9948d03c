"""Changes in a series, which need no reference: its cycles, the test, and the description."""
