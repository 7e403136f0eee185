"""Reading what users write: problem files, rows, models and cost tables."""
