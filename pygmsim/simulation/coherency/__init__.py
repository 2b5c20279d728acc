"""How alike the waveforms of nearby sites are: models of it, and measures of it."""
