"""A view as files."""
