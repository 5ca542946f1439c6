"""Readers of case, weather and population tables, as people save them."""
