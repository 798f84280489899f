"""Arrays in, arrays out: no files, AnnData or config."""
