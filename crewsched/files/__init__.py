"""Reading utilities' files as they come, and writing plans out."""
