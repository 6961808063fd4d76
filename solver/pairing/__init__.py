"""Making pairings of a schedule: `solving.solve`, and all that lies under it."""
