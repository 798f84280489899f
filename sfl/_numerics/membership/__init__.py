"""Whether a curve belongs to a class at all: scores, limits, and how far they can be trusted."""
