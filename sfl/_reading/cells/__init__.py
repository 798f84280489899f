"""Single cells, summed into samples (pseudobulk) before any design is drafted."""
