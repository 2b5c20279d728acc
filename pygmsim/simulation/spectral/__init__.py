"""The default method: what it measures of a record, and how it steers a motion to that."""
