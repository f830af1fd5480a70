"""Water meters tested against a calibrated tank: errors, uncertainty and verdict."""
