"""Each rack meter's provings over time, from the folders of any number of rigs.

`gather` reads the folders and spreadsheets, and `study` works out everything else from what it
gives. Neither prints nor stores anything.
"""

from caudal_host.history.gathering import Gathered, gather
from caudal_host.history.studying import MeterHistory, Study, study
from caudal_host.history.terms import Terms, read_terms

__all__ = ["Gathered", "MeterHistory", "Study", "Terms", "gather", "read_terms", "study"]
