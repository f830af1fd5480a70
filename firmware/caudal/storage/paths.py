"""Where things are on the flash."""

CURRENT = "/configuration"
STAGED = "/configuration.staged"
ACCEPTED = "/configuration.accepted"
TOTALS_COPY = "/totals"
EVENTS = "/events"
RECORDS = "/records"
PROVING = "/proving"
MOST_BYTES = 20_000  # of a configuration; checking it needs about five times as much heap
