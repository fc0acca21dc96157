"""What searches return: the one table type, its kinds, and the ways to write them."""
