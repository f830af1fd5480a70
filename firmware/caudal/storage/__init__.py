"""What the rig keeps: configuration, totals, records and the audit trail."""
