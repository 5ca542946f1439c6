"""Maps as people save them, read into named regions in km."""
