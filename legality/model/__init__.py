"""Legs, pairings, verdicts and clocks."""
