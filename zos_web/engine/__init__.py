"""The mathematics: a validated, immutable model in, a result out. No Django, no I/O."""
