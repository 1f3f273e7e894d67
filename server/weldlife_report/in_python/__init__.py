"""A result's views in Python and notebooks."""
