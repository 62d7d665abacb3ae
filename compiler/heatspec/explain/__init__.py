"""Says in the terms of the specs why a model has no solution, and where the numbers of a row came from."""
