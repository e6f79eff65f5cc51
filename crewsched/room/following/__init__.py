"""Follows the outage system: polls a URL, a file or a folder, and merges each new export."""
