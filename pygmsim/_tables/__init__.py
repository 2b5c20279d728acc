"""Columns as people name and fill them, whether they come from a file or a DataFrame."""
