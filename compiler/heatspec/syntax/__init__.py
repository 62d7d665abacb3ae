"""What the files say: YAML with positions, the keys that it may have, and expressions as parsed."""
