"""A gene, a symbol and a label for every row."""
