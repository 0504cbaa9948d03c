"""Interval families and the numba engines: arrays in, arrays out."""
