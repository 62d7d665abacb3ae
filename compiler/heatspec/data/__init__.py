"""From the `tables` and `data` sections to members of sets and arrays of values."""
