"""Ranking functions: the plugin hook, probing, labels and the built-ins."""
