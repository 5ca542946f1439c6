"""Dengue on the real map of a municipality."""

__version__ = "0.1.0"
