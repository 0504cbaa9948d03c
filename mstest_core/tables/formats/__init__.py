"""Bytes into a grid of cells."""
