"""Repairing rosters on a disrupted day, by column generation over each person's continuations."""
