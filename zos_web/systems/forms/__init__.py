"""Forms over the records of a model file. They only turn what was typed into a record; the engine judges it."""
