"""The optional analyses, a file for each."""
