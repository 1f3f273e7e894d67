"""Calls outside plugins so that their faults are reported as theirs."""
