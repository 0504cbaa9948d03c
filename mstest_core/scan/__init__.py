"""Families, kernels and the numba engines: arrays in, arrays out."""
