"""From version 0.1.0 to this one. It takes 0.1.0 from git's history. Signals are synthetic.

python -m benchmarks.upgrade [interface] [old_firmware] [proving] [full_flash]

`station`, `observing` and `before` also run under 0.1.0, so they import only what both have.
"""
