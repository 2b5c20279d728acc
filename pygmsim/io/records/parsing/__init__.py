"""What the formats share: lines, numbers, and the wording of headers."""
