"""A master meter's coefficients from its calibration history, and how far to trust them.

study = fit_history(Path("history.csv"))
study.fits[0].plane.value("c")
write_fits(study, Path("rig.toml"))
"""

from caudal_host.fitting.into_rig import RigUpdate, at_k_of_rig, fit_for_rig, write_fits
from caudal_host.fitting.model import Fit, Study
from caudal_host.fitting.options import FitOptions
from caudal_host.fitting.study import fit_history

__all__ = [
    "Fit",
    "FitOptions",
    "RigUpdate",
    "Study",
    "at_k_of_rig",
    "fit_for_rig",
    "fit_history",
    "write_fits",
]
