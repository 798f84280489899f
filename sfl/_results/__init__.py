"""What the results of classifying and of scanning have in common."""
