"""One chip or counter a file. Each takes a ready bus or pin and knows no metrology."""
