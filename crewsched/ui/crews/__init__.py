"""The parts of the Crews page."""
