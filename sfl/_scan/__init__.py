"""Scan a collection of gene sets: which move in the time course, when, and who else belongs."""
