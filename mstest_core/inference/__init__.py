"""From a sample to a result: ranks, kernels, calibration and intervals."""
