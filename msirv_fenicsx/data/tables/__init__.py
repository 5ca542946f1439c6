"""From a file, as people save it, to a `Table`: its columns, its dates and its receipt."""
