"""One thin adapter for each graph library: it extracts weights, wraps values and writes them back."""
