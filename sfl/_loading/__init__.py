"""From the tables that a request names, to one AnnData."""
