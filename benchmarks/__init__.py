"""Speed, memory and plan cost, measured. See docs/performance.md."""
