"""Pages and figures, from finished results."""
