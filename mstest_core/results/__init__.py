"""What a test returns."""
