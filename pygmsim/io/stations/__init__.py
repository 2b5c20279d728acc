"""Stations, from a table or from the headers of their records."""
