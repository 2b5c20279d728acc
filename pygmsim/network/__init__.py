"""Stations: their channels, their components, and the screening of both."""
