"""The stages that the workflow and the command line share, on AnnData."""
