"""Sharing out work among threads, processes and clusters, and telling how far it has come."""
