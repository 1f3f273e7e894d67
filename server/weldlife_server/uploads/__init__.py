"""Reads callers' data files, in a process of their own and within limits."""
