"""Cells into numbers and dates."""
