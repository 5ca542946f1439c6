"""Municipalities and neighbourhoods: their names, their people and the trips between them."""
