"""From counters and converters to live values and totals, one cycle at a time."""
