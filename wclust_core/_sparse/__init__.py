"""The sparse route: compiled kernels over degree-ordered edges. Importing one loads numba."""
