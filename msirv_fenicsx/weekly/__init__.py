"""What the weekly counts say by statistics alone, with no mesh: how many, when and where."""
