"""Where things are: coordinates, the earthquake, sites and grids."""
