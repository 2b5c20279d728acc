"""Published models: what to expect before any record is seen."""
