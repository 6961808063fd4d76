"""Choosing among columns that were made elsewhere."""
