"""What keeps a server well: settings, tokens, reloads, deadlines, logs and metrics."""
