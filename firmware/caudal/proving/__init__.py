"""Taking a proving on the rig: the runs, and the order in which they come."""
