"""The display and the buttons."""
