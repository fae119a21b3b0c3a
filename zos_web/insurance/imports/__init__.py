"""A portfolio, from a table or a cluster file, into a cluster's contracts."""
