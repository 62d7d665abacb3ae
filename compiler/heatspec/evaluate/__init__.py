"""Evaluates expressions on whole arrays, and only on the keys that exist."""
