"""The server: what `legality serve` runs."""
