"""The parts of the Storms page."""
