"""Organisations, their people, and the ways in: passwords and tokens."""
