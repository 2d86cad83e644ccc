"""Forecasts, release decisions and plans for effort."""
