"""Who else belongs to my classes: calls, lists, and how far to trust them."""
