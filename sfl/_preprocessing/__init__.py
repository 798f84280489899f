"""Normalising values and leaving out unusable genes."""
