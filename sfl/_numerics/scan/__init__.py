"""A whole collection of gene sets at once: which share a pattern, and who else belongs to them."""
