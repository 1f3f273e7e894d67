"""Units that a number may have been meant in."""

N_PER_KGF = 9.80665
MPA_PER_KSI = 6.894757
DAY_S = 86400.0
WEEK_S = 7 * DAY_S
SECONDS_PER_YEAR = 365.25 * DAY_S
