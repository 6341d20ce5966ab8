"""The analyses: is a coefficient more than chance, is it robust, and which to trust."""
