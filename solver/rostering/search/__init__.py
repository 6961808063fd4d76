"""Finding good rosters for the people of one base and rank."""
