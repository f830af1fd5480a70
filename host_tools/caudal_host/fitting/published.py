"""Figures from a published study of 25 sliding-vane meters, for what a history cannot show."""

# The study offers this for a gasoline meter that has no c of its own.
C_PER_C = 5e-5
# Root mean squares over its 20 printed planes: of c less C_PER_C, of c, and of b.
GIVEN_C_UNCERTAINTY_PER_C = 3e-5
UNKNOWN_C_UNCERTAINTY_PER_C = 7e-5
UNKNOWN_B_UNCERTAINTY_MIN_L = 1e-6
# Aluminium's cubic expansion is 7e-5 /°C, and no meter in the study passes 1.1e-4.
USUAL_C_PER_C = (-5e-5, 2.5e-4)
# Half of the 0.09 % that held 95 % of its residuals.
DAY_SD = 4.5e-4
