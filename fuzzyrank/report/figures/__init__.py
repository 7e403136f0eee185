"""Figures, each drawn on a matplotlib Axes from plain data."""
