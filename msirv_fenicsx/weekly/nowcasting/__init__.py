"""What the weeks that are still being notified will come to. It needs no mesh, nor DOLFINx."""
