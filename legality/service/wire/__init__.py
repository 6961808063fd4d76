"""What client and server share: messages, faults, limits and addresses."""
