"""Each row's gene and symbol, and the other ids that name it."""
