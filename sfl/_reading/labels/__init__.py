"""Labels and gene sets in all their forms, matched to the rows of a table."""
