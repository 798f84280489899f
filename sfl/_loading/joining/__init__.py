"""Several experiments as one table. Each is read and prepared alone, and then joined by gene."""
