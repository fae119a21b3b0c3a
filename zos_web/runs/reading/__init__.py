"""A result as people read it: sentences, tables and pictures that the page and every document share."""
