"""The Gantt chart: a lane per crew, and bars labelled `fault (minutes)` as in the thesis.

It is our own SVG. docs/architecture.md says why it is not plotly's.
"""
