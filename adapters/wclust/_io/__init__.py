"""Reading networks from files, and writing tables and graphs to them."""
