"""The public functions and their results. Each checks its arguments and asks a question."""
