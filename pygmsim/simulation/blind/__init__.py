"""Scoring motions against records that took no part in making them."""
