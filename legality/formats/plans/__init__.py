"""Plans, and the legs and pairings that rosters hold too."""
