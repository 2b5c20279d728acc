"""Motions of an earthquake that has no records."""
