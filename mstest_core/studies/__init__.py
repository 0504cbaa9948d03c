"""Simulated scenarios, power, theory, and many series at once."""
