"""Regions to triangles."""
