"""Statistics logs as safety departments keep them: `reader.read_journal` turns a file into entries."""
