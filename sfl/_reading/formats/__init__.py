"""A reader for each layout and kind of file. Each gives a `Source`."""
