"""The user's analysis: which genes belong to each class, and how far to trust that."""
