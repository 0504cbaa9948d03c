"""The compiled part of fitting, which is run for every resample: arrays in, arrays out."""
