"""The map: folium's, with a layer of our own for faults and routes, whose scripts are `frame/`."""
