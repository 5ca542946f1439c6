"""Readings of mosquito traps: their files, and the indices that they give."""
