"""`pytest tests/fuzz` is a short seeded run, and `--hypothesis-profile=long` a long, fresh one."""

from hypothesis import settings

settings.register_profile("long", max_examples=2000, derandomize=False, deadline=None)
