"""The power goes during every kind of write, and the whole firmware starts from what was stored."""
