"""What happens at a point: the rule, the schedule, the protocol and who starts where."""
