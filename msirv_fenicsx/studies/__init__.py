"""What runs a model many times: verify, compare, fit."""
