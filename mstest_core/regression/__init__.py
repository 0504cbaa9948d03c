"""The check of a model with many predictors: where its residuals are off, and why."""
