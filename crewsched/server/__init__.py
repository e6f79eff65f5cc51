"""The web server: start-up, sign-in, the gate, and what it serves beside Streamlit's pages."""
