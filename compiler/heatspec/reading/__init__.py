"""Reads data files as people save them. Nothing here knows of a model."""
