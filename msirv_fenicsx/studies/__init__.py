"""What solves many times: verify, compare, fit."""
