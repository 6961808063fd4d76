"""`Client`, and its connection and stream."""
