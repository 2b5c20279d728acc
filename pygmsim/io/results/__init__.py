"""What a run leaves: stores, maps and saved models."""
