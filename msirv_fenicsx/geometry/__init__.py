"""GIS file → regions in km → Gmsh mesh."""
