"""Plan and dispatch line crews after a storm."""
