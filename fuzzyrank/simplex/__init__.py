"""The simplex engines, and the sweep, tie-break and certificate that they share."""
