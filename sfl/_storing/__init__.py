"""Results as files: atomic, versioned and data only."""
