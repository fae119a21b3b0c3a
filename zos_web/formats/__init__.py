"""Files and typed text, to and from engine types. No Django."""
