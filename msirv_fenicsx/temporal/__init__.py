"""What needs no mesh: the SIR with temperature, and forecasts. Nothing here loads DOLFINx."""
