"""Totals, fields, checkpoints, figures and reports."""
