"""Experiments: split the genes, fit each method, score it and summarise."""
