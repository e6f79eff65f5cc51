"""The map, the Gantt and the table as one widget, so that a filter narrows all three at once."""
