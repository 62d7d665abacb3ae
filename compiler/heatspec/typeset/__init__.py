"""Prints the checked model. One walk makes boxes of math, and each format spells the boxes in its own way."""
