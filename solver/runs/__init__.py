"""Run files: the fleets and crew categories of a schedule, solved by one command."""
