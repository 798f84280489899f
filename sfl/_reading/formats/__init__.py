"""From bytes to a table, with what the file records about its samples."""
