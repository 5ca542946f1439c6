"""The YAML schema of a scenario."""
