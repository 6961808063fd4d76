"""Choosing among legal pairings."""
