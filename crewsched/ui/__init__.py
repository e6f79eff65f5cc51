"""The Streamlit pages: a folder for each, the `widgets` that they share, and the `visitor`."""
