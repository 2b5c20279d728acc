"""Variables measured at stations, and their field across a region."""
