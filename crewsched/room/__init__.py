"""What runs with no page open."""
