"""From pairings to crew members."""
