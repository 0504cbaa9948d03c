"""Figures, plain-language verdicts and exports."""
