"""The rig's proving records and audit trail on the laptop: saving them, and checking them."""

from caudal_host.records.downloading import Download, download
from caudal_host.records.verifying import Verification, verify

__all__ = ["Download", "Verification", "download", "verify"]
