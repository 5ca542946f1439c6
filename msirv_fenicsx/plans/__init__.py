"""Plans compared with doing nothing."""
