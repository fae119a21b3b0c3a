"""The model file, the options of a run, and scenarios."""
