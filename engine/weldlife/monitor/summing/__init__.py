"""Adds counted cycles to a monitor's sums by band."""
