"""The public functions, and the choice of adapter for an argument."""
