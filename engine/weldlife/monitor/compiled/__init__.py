"""The hot loops of an append."""
