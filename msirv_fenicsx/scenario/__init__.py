"""The YAML schema, schedules and interventions."""
