"""The pages on which a system is started, built and kept."""
