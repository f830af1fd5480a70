"""The art of the panel's fonts, and tools that read its screen and take its pictures."""
