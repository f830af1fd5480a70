"""Simulated days of loads, provings and seeded faults on a sealed rig, across every wrap.

The signals are synthetic. The pulses that the bench sent are the truth that the totals must match,
and the technician's own notes are the truth for the records and the audit trail.
"""
