"""Solutions, their comparison, and the atlas of all of them."""
