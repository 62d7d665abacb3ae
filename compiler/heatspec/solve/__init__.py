"""Hands the matrix to a solver: through Pyomo, or straight to HiGHS."""
