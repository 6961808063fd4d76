"""From expressions to the graph."""
