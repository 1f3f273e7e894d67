"""The commands on finite-element results."""
