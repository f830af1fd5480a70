"""The laptop's side of Caudal. Its public surface is the `caudal` command."""
