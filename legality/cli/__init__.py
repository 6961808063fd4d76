"""The `legality` command."""
