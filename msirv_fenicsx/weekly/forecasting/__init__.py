"""Forecasts of weekly cases. They need no mesh, and do not load DOLFINx."""
