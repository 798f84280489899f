"""The public functions on AnnData, which the command and the workflow call too."""
