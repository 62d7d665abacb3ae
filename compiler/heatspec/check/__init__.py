"""What the files mean: every check that needs no data, ending in the tree that is both solved and typeset."""
