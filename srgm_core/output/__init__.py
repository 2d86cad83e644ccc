"""Figures, tables, the report and the saved analysis."""
