"""The public functions on AnnData. Each makes a request, and hands it to the pipeline."""
