"""From users' files to AnnData."""
