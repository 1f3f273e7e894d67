"""Reads weigh-in-motion tables."""
