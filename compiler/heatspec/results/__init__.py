"""From a solution to named values, and the folder that keeps them."""
