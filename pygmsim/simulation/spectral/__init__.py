"""The default method: what it measures of a record, and how it makes a motion to match."""
