"""The graph that rules compile to, and its operations."""
