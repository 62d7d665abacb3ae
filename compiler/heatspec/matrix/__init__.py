"""The problem as one sparse matrix, in which every row and column knows its name and labels."""
