"""Simulated scenarios, power, theory and the lessons, with their figures."""
