"""Formulas and parameter domains. Nothing here sees data."""
