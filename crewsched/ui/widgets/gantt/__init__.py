"""The Gantt chart: a lane per crew, and bars labelled `fault (minutes)` as in the thesis.

It is our own SVG. Plotly takes seconds to load and is rebuilt on every change, which is too slow
for the first picture and for edits; and only the browser knows which labels fit.
"""
