"""Talking to a rig, real or virtual, through mpremote."""
