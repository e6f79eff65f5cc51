"""The map: what is on it, and how it reaches the browser."""
