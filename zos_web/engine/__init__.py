"""The mathematics: a validated, immutable model in, a result out. No Django, no I/O."""

# Stored with every result. It changes whenever a figure can.
VERSION = "1.0.1"
