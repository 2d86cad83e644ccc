"""Bytes to table, table to column roles, roles to a series or a defect log."""
