"""Hands a plan out: as spreadsheets, as a map layer and as run sheets."""
