"""Zero-suppressed diagrams, which hold families of minimal cut sets."""
