"""Exports from the outage system: which ticket each row is, what it changes, and any doubt."""
