"""Many independent fields on a map in km, each with priors, gaps, and related fields beside it."""
