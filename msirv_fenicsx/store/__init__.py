"""Result folders, fields and checkpoints."""
