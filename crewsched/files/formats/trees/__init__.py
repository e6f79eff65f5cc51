"""Finds the tables in a tree of JSON or XML, once `shaping` has tidied it."""
