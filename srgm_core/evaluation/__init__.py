"""Criteria, trend, hold-out, one-step prediction and sensitivity."""
