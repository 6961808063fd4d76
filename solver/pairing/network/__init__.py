"""What can follow what, as the engine sees it."""
