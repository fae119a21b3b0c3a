"""The REST routes of this app."""
