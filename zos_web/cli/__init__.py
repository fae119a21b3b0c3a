"""The `zos` command."""
