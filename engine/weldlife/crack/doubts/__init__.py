"""Holds the fields of a crack case against each other, and against likely slips of unit."""
