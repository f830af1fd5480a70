"""Mutation testing of the firmware's metrology, measuring and proving."""
