"""Public services, to plain files."""
