"""Formulas, paths, networks and common causes as one graph of gates."""
