"""Corrections for mean stress: the built-in ones, and those of plugins."""
