"""A storm as it is stored: its entries, the database, and all that knows of older formats."""
