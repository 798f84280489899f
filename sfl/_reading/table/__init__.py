"""From bytes to cells, and from cells to a header, its headings and its numbers."""
