"""A module for each format of record."""
