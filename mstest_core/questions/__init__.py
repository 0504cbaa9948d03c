"""The public functions, each a short recipe; and the same questions asked of a file."""
