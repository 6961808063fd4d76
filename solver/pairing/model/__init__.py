"""What every method works on: the request, the schedule as arrays, columns, the objective and the plan."""
