"""Certificates as a laboratory issues them: numbered, traceable, signed, and able to be checked.

`reports` says what the results are. A `Work` is such a report with the files that it follows from.
`issuing.certify` adds an `Issue` to it, from the `laboratory` file and the `register` of numbers,
and `checking.check_pdf` makes the same pages again from what the PDF carries.
"""

import warnings

# pyHanko imports DSA, which nothing here uses.
warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")
