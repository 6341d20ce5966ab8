"""The paper's analyses: is a coefficient significant, is it robust, and which to trust."""
