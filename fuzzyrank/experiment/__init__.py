"""Experiments: their files, the runner and its store, and the result tables."""
