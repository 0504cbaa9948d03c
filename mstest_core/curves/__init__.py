"""Reference curves: constants, formulas and fits."""
