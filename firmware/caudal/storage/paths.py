"""Where the laptop finds and leaves the configuration."""

CURRENT = "/configuration"
STAGED = "/configuration.staged"
MOST_BYTES = 20_000  # checking it needs about five times as much heap
