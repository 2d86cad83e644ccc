"""Immutable series and defect logs."""
