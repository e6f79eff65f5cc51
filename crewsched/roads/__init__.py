"""Travel times and route lines from the user's own OSRM server."""
