"""What a storm adds up to. Each figure is defined here once, for every page and command."""
