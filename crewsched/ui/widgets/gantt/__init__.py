"""The Gantt chart: a row per crew, and bars labelled `fault (minutes)` as in the thesis.

It is plain HTML. Plotly takes seconds to load and is rebuilt on every change, which is too slow for
the first picture and for edits; and only the browser knows which labels fit.
"""
