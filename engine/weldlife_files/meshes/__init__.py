"""Finite-element models: their formats, their surface, and points on it."""
