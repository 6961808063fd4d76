"""Plans in which the number of people matters: seats that are counted by leg, and pairings that fit a crew list."""
