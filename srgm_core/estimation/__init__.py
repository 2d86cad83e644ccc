"""Likelihood, least squares, the optimiser and uncertainty."""
