"""Rosters as JSON and as tables."""
