"""Laws of sums of money, and of their sums."""
