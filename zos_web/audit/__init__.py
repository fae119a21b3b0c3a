"""The history of who did what: append-only, and chained by hash."""
