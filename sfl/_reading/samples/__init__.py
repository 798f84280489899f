"""From names, records and a sample sheet to the design."""
