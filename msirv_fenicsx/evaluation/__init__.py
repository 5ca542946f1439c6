"""What past measures achieved, from the counts: treated regions against untreated ones."""
