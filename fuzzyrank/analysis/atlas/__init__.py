"""Every answer that any ranking can give."""
