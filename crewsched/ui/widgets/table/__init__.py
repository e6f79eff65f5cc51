"""The table of faults, on the Tabulator grid. Streamlit's own loses what is being typed."""
