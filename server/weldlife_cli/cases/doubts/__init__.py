"""Doubts that no one file shows: of ids, of files in a row, and of a monitor's files."""
