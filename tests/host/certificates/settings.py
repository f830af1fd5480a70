"""A laboratory file that lacks nothing, with names that a spreadsheet could take for code."""

from datetime import date

OWNER = "=Terminal & Sur"
STANDARD = {"serial": "mm-01", "certificate": "CV-7", "calibrated": date(2020, 1, 31)}
SETTINGS = {
    "laboratory": {"name": "Peña Lab", "address": "Calle 1", "authorised_by": "The head"},
    "numbering": {"prefix": "L-", "digits": 2, "next": 7},
    "standards": [STANDARD | {"uncertainty_pct": 0.04}],
    "customers": [{"name": OWNER, "contact": "tel. 555", "place": "<r>Arm 7</r>"}],
}
